#pragma once

#include <fvsdg/base/exceptions.h>
#include <fvsdg/base/stage.h>
#include <fvsdg/internal/host_vectors.h>
#include <fvsdg/time/scheme.h>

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
      internal::change_vector(u, [&](VectorType &owned) { owned.swap(work); });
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
      work.reinit(u, true);
      if (scheme == Scheme::rk4 || scheme == Scheme::ssprk104)
        memory.reinit(u, true);

      unsigned int n_done = 0;
      // work = base + share (from - base) + weight step f(from), for `from` and `work` at these parts of the
      // step.
      advance(u,
              [&](const VectorType &from, const double start, const VectorType &base, const double share,
                  const double weight, const double end)
              {
                update(f, time + start * step, from, base, share, weight * step, 0);
                const Stage stage{time + end * step, step, ++n_done == n_stages(scheme)};
                for (const auto &postprocessor : postprocessors)
                  postprocessor(work, stage);
              });
      u.swap(work);
    }

    template <typename StageFunction>
    void advance(const VectorType &u, const StageFunction &stage)
    {
      switch (scheme)
      {
      case Scheme::forward_euler:
        return stage(u, 0, u, 0, 1, 1);
      case Scheme::tvd_rk2:
        stage(u, 0, u, 0, 1, 1);
        return stage(work, 1, u, 0.5, 0.5, 1);
      case Scheme::tvd_rk3:
        stage(u, 0, u, 0, 1, 1);
        stage(work, 1, u, 0.25, 0.25, 0.5);
        return stage(work, 0.5, u, 2. / 3, 2. / 3, 1);
      case Scheme::rk4:
        // The result is (u1 + 2 u2 + u3 - u) / 3 + step f(u3) / 6.
        stage(u, 0, u, 0, 0.5, 0.5);
        memory = work;
        stage(work, 0.5, u, 0, 0.5, 0.5);
        memory -= u;
        memory.sadd(0.5, 1, work);
        stage(work, 0.5, u, 0, 1, 1);
        return stage(work, 1, memory, 1. / 3, 1. / 6, 1);
      case Scheme::ssprk104:
        for (int i = 0; i < 5; ++i)
          stage(i == 0 ? u : work, i / 6., i == 0 ? u : work, 0, 1. / 6, (i + 1) / 6.);
        branch_off(u);
        for (int i = 2; i < 6; ++i)
          stage(work, i / 6., work, 0, 1. / 6, (i + 1) / 6.);
        return stage(work, 1, memory, 0.6, 0.1, 1);
      }
    }

    /// The middle of SSPRK(10,4), in one pass: two convex combinations of `work` and `u`.
    void branch_off(const VectorType &u)
    {
      auto stage = work.begin(), kept = memory.begin();
      for (auto start = u.begin(), end = u.end(); start != end; ++start, ++stage, ++kept)
      {
        const auto old = *start, change = *stage - old;
        *kept = old + 0.9 * change;
        *stage = old + 0.4 * change;
      }
    }

    template <typename RightHandSide>
    auto update(RightHandSide &f, const double time, const VectorType &from, const VectorType &base,
                const double share, const double step, int /*preferred*/)
      -> decltype(f.stage(time, from, base, share, step, std::declval<VectorType &>()))
    {
      f.stage(time, from, base, share, step, work);
    }

    template <typename RightHandSide>
    void update(RightHandSide &f, const double time, const VectorType &from, const VectorType &base,
                const double share, const double step, long /*fallback*/)
    {
      VectorType result = f(time, from);
      result *= step;
      result.add(share, from, -share, base);
      result += base;
      work = result;
    }

    Scheme scheme;
    std::vector<std::function<void(VectorType &, const Stage &)>> postprocessors;
    VectorType work, memory;
    typename dealii::TimeStepping::TimeStepping<VectorType>::Status status;
  };
} // namespace fvsdg
