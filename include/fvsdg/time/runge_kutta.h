#pragma once

#include <fvsdg/base/exceptions.h>
#include <fvsdg/internal/host_vectors.h>
#include <fvsdg/internal/stage_loop.h>

#include <deal.II/base/time_stepping.h>

#include <cmath>
#include <functional>
#include <type_traits>
#include <vector>

namespace fvsdg
{
  /**
   * A Runge-Kutta scheme that calls postprocessors, such as a Limiter, after every stage.
   *
   * It keeps one vector beside the solution, and two for the schemes of fourth order. If the solution has
   * ghost values, it has the new ones after a step, but the vectors of the stages have none.
   */
  template <typename VectorType>
  class RungeKutta : public dealii::TimeStepping::TimeStepping<VectorType>
  {
  public:
    /// The right-hand side f(t, u), as deal.II's integrators take it.
    using Function = std::function<VectorType(const double, const VectorType &)>;

    /// Sets up a scheme without postprocessors.
    explicit RungeKutta(const Scheme scheme = Scheme::tvd_rk3) : scheme(scheme) {}

    /// Calls `postprocessor(u, stage)` after each stage, after those added before. A named object is not
    /// copied, and has to outlive this one.
    template <typename Postprocessor>
    void add_stage_postprocessor(Postprocessor &&postprocessor)
    {
      if constexpr (std::is_lvalue_reference_v<Postprocessor>)
        postprocessors.emplace_back(std::ref(postprocessor));
      else
        postprocessors.emplace_back(std::forward<Postprocessor>(postprocessor));
    }

    /// Advances `u` by one step of du/dt = f(t, u), and returns the new time. `f` is a DGOperator, whose
    /// stages need no temporary vector, or anything that fits Function.
    template <typename RightHandSide>
    double evolve_one_time_step(RightHandSide &&f, const double time, const double step, VectorType &u)
    {
      AssertThrow(
        step > 0 && std::isfinite(step),
        ExcBadInput(internal::concat("The time step must be positive and finite, but is ", step, ".")));
      internal::change_vector(u, [&](VectorType &owned) { take_step(f, time, step, owned); });
      return time + step;
    }

    /// deal.II's interface, for one function in `F`. The Jacobians are not used.
    double evolve_one_time_step(
      std::vector<Function> &F,
      std::vector<std::function<VectorType(const double, const double, const VectorType &)>> & /*J_inverse*/,
      const double time, const double step, VectorType &u) override
    {
      AssertThrow(F.size() == 1, ExcBadInput("An explicit Runge-Kutta scheme takes one right-hand side."));
      return evolve_one_time_step(F[0], time, step, u);
    }

    /// Gives `u` back the value that it had before the last step, which must not have been undone yet.
    void undo_step(VectorType &u)
    {
      AssertThrow(holds_previous, ExcBadInput("There is no step to undo."));
      internal::change_vector(u, [&](VectorType &owned) { owned.swap(loop.result); });
      holds_previous = false;
    }

    /// There is nothing to report of an explicit step.
    const typename dealii::TimeStepping::TimeStepping<VectorType>::Status &get_status() const override
    {
      return status;
    }

  private:
    template <typename RightHandSide>
    void take_step(RightHandSide &f, const double time, const double step, VectorType &u)
    {
      holds_previous = false;
      loop.run(scheme, u, time, step,
               [&](const double start, const VectorType &from, const VectorType &base, const double share,
                   const double length, const Stage &stage)
               {
                 update(f, start, from, base, share, length, 0);
                 for (const auto &postprocessor : postprocessors)
                   postprocessor(loop.result, stage);
               });
      u.swap(loop.result);
      holds_previous = true;
    }

    template <typename RightHandSide>
    auto update(RightHandSide &f, const double time, const VectorType &from, const VectorType &base,
                const double share, const double step, int /*preferred*/)
      -> decltype(f.stage(time, from, base, share, step, std::declval<VectorType &>()))
    {
      f.stage(time, from, base, share, step, loop.result);
    }

    template <typename RightHandSide>
    void update(RightHandSide &f, const double time, const VectorType &from, const VectorType &base,
                const double share, const double step, long /*fallback*/)
    {
      VectorType result = f(time, from);
      result *= step;
      result.add(share, from, -share, base);
      result += base;
      loop.result = result;
    }

    Scheme scheme;
    std::vector<std::function<void(VectorType &, const Stage &)>> postprocessors;
    internal::StageLoop<VectorType> loop;

    /// Whether the loop's vector is the solution before the last step.
    bool holds_previous = false;
    typename dealii::TimeStepping::TimeStepping<VectorType>::Status status;
  };
} // namespace fvsdg
