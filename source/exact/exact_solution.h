#pragma once

#include <fvsdg/base/field.h>

#include <array>
#include <functional>
#include <vector>

namespace fvsdg::internal
{
  /// The bounding box of a mesh.
  struct DomainBox
  {
    unsigned int dim;
    Position lower, upper;
    std::array<bool, 3> periodic{};

    double width(const unsigned int d) const { return upper[d] - lower[d]; }

    /// `x`, moved into the box along the periodic directions.
    Position wrapped(Position x) const;
  };

  /// Two constant states that meet in the plane x[axis] = position.
  struct PlanarJump
  {
    unsigned int axis;
    double position;
    std::vector<double> left, right;
  };

  /// The jump in an initial condition, to round-off. Throws ExcBadInput unless that is two constant states.
  PlanarJump find_planar_jump(const std::function<std::vector<double>(const Position &)> &initial_state,
                              const DomainBox &box);

  /// The solution of u_t + div f(u) = 0 by characteristics. Beyond a side that is not periodic, the initial
  /// condition is taken to go on as its function does.
  ///
  /// With shocks or jumps it is the entropy solution, by the Lax-Oleinik formula (Lax, Comm. Pure Appl.
  /// Math. 10, 1957). That needs a flux that is convex or concave along one direction and linear across it.
  class Characteristics
  {
  public:
    Characteristics(const DomainBox &box, std::function<double(const Position &)> initial_value,
                    std::function<Position(double)> flux, std::function<Position(double)> flux_derivative);

    /// Throws ExcBadInput if there are shocks at `time` that cannot be followed with this flux.
    void check_time(double time) const;

    /// The solution. Includes check_time().
    double value(const Position &x, double time) const;

  private:
    class Search;

    void sample_initial_condition();
    void classify_flux();
    bool has_jump() const;

    DomainBox box;
    std::function<double(const Position &)> initial_value;
    std::function<Position(double)> flux, flux_derivative;

    /// The range of the initial condition, and the spacing of the grid on which it was sampled.
    double lowest, highest, spacing;

    /// The largest values of -div f'(u) and of div f'(u) at the start.
    double compression = 0, expansion = 0;

    /// The unit vector along which f' grows, if the flux is convex.
    Position direction{};
    bool is_linear = false, is_convex = false, starts_with_jump = false;
  };

  /// The solution of u_t + div(a(x, t) u) = 0, by tracing the path through a point back to t = 0.
  class Transport
  {
  public:
    /// The solution may be asked for up to `end_time`.
    Transport(const DomainBox &box, std::function<double(const Position &)> initial_value,
              std::function<Position(const Position &, double time)> velocity, double end_time);

    /// Throws ExcBadInput if the velocity is too rough to follow.
    double value(const Position &x, double time) const;

  private:
    /// A position, and the logarithm of the factor by which a volume carried there has grown.
    using Path = std::array<double, 4>;

    double partial_derivative(Position x, double time, unsigned int d) const;
    Path rate(const Path &path, double time) const;
    Path midpoint_rule(const Path &start, const Path &start_rate, double time, double step, int n) const;
    bool try_step(Path &path, double time, double step) const;

    DomainBox box;
    std::function<double(const Position &)> initial_value;
    std::function<Position(const Position &, double)> velocity;
    bool is_compressible = false;
  };
} // namespace fvsdg::internal
