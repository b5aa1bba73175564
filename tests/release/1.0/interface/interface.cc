// Uses all that release 1.0 made public, with its orders of arguments and members and its defaults. With no
// arguments it checks the library; with plugins.prm it is the program, with plugins of its own.

#include <fvsdg/fvsdg.h>

#include <deal.II/base/function.h>
#include <deal.II/fe/fe_dgp.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/trilinos_vector.h>
#include <deal.II/matrix_free/matrix_free.h>

#include <filesystem>

#define CHECK(...) AssertThrow((__VA_ARGS__), dealii::ExcMessage("In release 1.0: " #__VA_ARGS__))

// Up to the next includes, fvsdg.h alone has to be enough.
namespace release_1_0
{
  using namespace fvsdg;
  using One = Values<double, 1>;
  using Two = Values<double, 2>;
  using Three = Values<double, 3>;
  using Range = std::array<double, 2>;
  using Names = std::vector<std::string>;
  using Solution = dealii::Vector<double>;

  const One along_x{{{1}}};

  bool near(const double value, const double expected)
  {
    return std::abs(value - expected) < 1e-8;
  }

  template <typename Indexable>
  bool near(const Indexable &values, const std::vector<double> &expected)
  {
    for (unsigned int i = 0; i < expected.size(); ++i)
      if (!near(values[i], expected[i]))
        return false;
    return true;
  }

  template <typename Exception, typename Action>
  bool throws(const Action &action)
  {
    try
    {
      action();
    }
    catch (const Exception &)
    {
      return true;
    }
    return false;
  }

  /// Whether these are the first enumerators, in this order.
  template <typename... Enumerators>
  constexpr bool numbered(const Enumerators... enumerators)
  {
    int next = 0;
    return ((static_cast<int>(enumerators) == next++) && ...);
  }

  void just_time(const Position &, const double t, double *values)
  {
    values[0] = t;
  }

  void check_base()
  {
    CHECK(throws<dealii::ExceptionBase>([] { throw ExcBadInput(std::string("why")); }));
    CHECK(throws<dealii::ExceptionBase>([] { throw ExcRunFailed(std::string("why")); }));

    static_assert(std::is_same_v<Position, std::array<double, 3>>);
    CHECK(!Field().evaluate && Field().depends_on_time && !Field{just_time, false}.depends_on_time);
    CHECK(!Source().evaluate && Source().depends_on_time && Source().depends_on_state);
    const Source source{[](const Position &, double, const double *, double *) {}, false, true};
    CHECK(source.evaluate && !source.depends_on_time && source.depends_on_state);

    const Stage stage{1, 2, false};
    CHECK(stage.time == 1 && stage.step == 2 && !stage.is_last);
    CHECK(Stage().time == 0 && Stage().step == 0 && Stage().is_last);

    static_assert(std::is_same_v<NumberOf<Two>, double> && std::is_same_v<NumberOf<float *>, float>);
    const Two a{{{1, 2}}}, b = Two::generate([](const int i) { return 3. + i; });
    Two c = Two::from(Position{{5, 0, 7}});
    c[1] = 6;
    CHECK(c.entries == Range{{5, 6}} && near(a + b, {4, 6}) && near(b - a, {2, 2}) && near(2. * a, {2, 4}));
    const auto as_tensor = [](const dealii::Tensor<1, 2> &tensor) { return tensor; };
    CHECK(near(as_tensor(a), {1, 2}));

    using Lanes = dealii::VectorizedArray<double>;
    CHECK(math::if_less(1., 2, 3, 4) == 3 && math::if_less(Lanes(2.), 1., 3., 4.)[0] == 4);
    CHECK(near(math::if_less(2., 1., a, b), {3, 4}) && math::dot<2>(a, b) == 11);
    CHECK(math::max(1., 2) == 2 && math::min(1., 2) == 1 && math::abs(-2.) == 2 && math::sqrt(4.) == 2);
    CHECK(math::inverse_or_zero(2.) == 0.5 && math::inverse_or_zero(0.) == 0);
    static_assert(math::tiny == 1e-140);
  }

  template <typename E>
  constexpr bool has_sizes(const int dim, const int n, const int coefficients, const int positive,
                           const int homogeneity)
  {
    return std::is_base_of_v<Equation<E::dimension, E::n_components>, E> && E::dimension == dim &&
           E::n_components == n && E::n_coefficients == coefficients && E::n_positive == positive &&
           E::homogeneity == homogeneity;
  }

  static_assert(has_sizes<Equation<2, 5>>(2, 5, 0, 0, 0) && has_sizes<Euler<3>>(3, 5, 0, 2, 1) &&
                has_sizes<ShallowWater<2>>(2, 3, 0, 1, 0) && has_sizes<Burgers<3>>(3, 1, 0, 0, 2) &&
                has_sizes<Advection<2>>(2, 1, 2, 0, 1) && has_sizes<BuckleyLeverett<2>>(2, 1, 0, 0, 0) &&
                has_sizes<ScalarLaw<2>>(2, 1, 0, 0, 0));
  static_assert(std::is_same_v<Equation<1, 2>::Result<Position>, Two>);

  template <typename E, typename State>
  void check_system(const E &equation, const State &u, const std::vector<double> &flux,
                    const std::vector<double> &speeds, const std::vector<double> &primitive,
                    const std::vector<double> &positive)
  {
    const std::vector<double> same(u.entries.begin(), u.entries.end());
    const auto waves = equation.characteristics(u, along_x);
    CHECK(near(equation.flux(u, along_x), flux) && near(waves.speeds, speeds) && waves.scales[0] > 0);
    CHECK(near(waves.expand(waves.project(u)), same) && near(equation.roe_average(u, u), same));
    CHECK(near(equation.to_primitive(u), primitive) && near(equation.to_conserved(primitive), same));
    CHECK(near(equation.positive_quantities(u), positive));
    CHECK(near(equation.wall_state(u, along_x), {u[0], -u[1]}));
  }

  void check_equations()
  {
    CHECK(Euler<1>().gamma() == 1.4 && throws<ExcBadInput>([] { return Euler<1>(1); }));
    CHECK(Euler<2>::conserved_names() == Names{"density", "momentum_x", "momentum_y", "energy"});
    CHECK(Euler<1>::primitive_names() == Names{"density", "velocity_x", "pressure"});
    CHECK(Euler<3>::positive_names() == Names{"density", "pressure"});
    check_system(Euler<1>(2), Three{{{2, 6, 13}}}, {6, 22, 51}, {1, 3, 5}, {2, 3, 4}, {2, 4});

    CHECK(ShallowWater<1>().gravity() == 9.81 && !ShallowWater<1>().bottom().evaluate);
    CHECK(ShallowWater<2>(1, {just_time}).bottom().evaluate && ShallowWater<2>::gamma() == 2);
    CHECK(ShallowWater<2>::conserved_names() == Names{"depth", "discharge_x", "discharge_y"});
    CHECK(ShallowWater<1>::primitive_names() == Names{"depth", "velocity_x"});
    CHECK(ShallowWater<1>::positive_names() == Names{"depth"});
    check_system(ShallowWater<1>(2), Two{{{2, 6}}}, {6, 22}, {1, 5}, {2, 3}, {2});

    const One zero{{{0}}}, one{{{1}}}, three{{{3}}};
    const ScalarCharacteristics<double> waves{three};
    CHECK(waves.speeds[0] == 3 && waves.project(one)[0] == 1 && waves.expand(one)[0] == 1);
    const auto check_scalar = [](const auto &law, const auto &u, const double flux, const double speed)
    {
      CHECK(law.conserved_names() == Names{"u"} && near(law.flux(u, along_x), {flux}));
      CHECK(near(law.characteristics(u, along_x).speeds, {speed}));
    };
    const auto square = [](const double u, double *f) { f[0] = u * u; };
    const Two carried{{{2, 3}}};
    check_scalar(Burgers<1>(), three, 4.5, 3);
    check_scalar(Advection<1>(Field{just_time}), carried, 6, 3);
    check_scalar(BuckleyLeverett<1>(), one, 1, 0);
    check_scalar(ScalarLaw<1>(square), three, 9, 6);
    CHECK(Burgers<1>().roe_average(one, three)[0] == 2);
    CHECK(Advection<1>({just_time}, [](const double t) { return t; }).roe_average(carried, carried)[0] == 2);
    CHECK(BuckleyLeverett<1>().max_speed_between(zero, one, along_x) > 2);
    CHECK(ScalarLaw<1>(square, 10).max_speed_between(zero, one, along_x) > 1.99);
  }

  /// In supersonic flow to the right, an upwind flux is that of the inside.
  template <typename Flux>
  void check_flux(const Flux &flux, const bool is_upwind, const bool suits_burgers)
  {
    static_assert(Flux::template suits<Euler<1>>);
    static_assert(Flux::template suits<ShallowWater<2>>);
    static_assert(Flux::stability > 0);
    CHECK(Flux::template suits<Burgers<1>> == suits_burgers);
    const Three inside{{{2, 6, 13}}}, outside{{{2, 8, 20}}};
    CHECK(near(flux(Euler<1>(2), inside, is_upwind ? outside : inside, along_x), {6, 22, 51}));
    if constexpr (std::is_base_of_v<Splitting<Flux>, Flux>)
      CHECK(near(flux.outgoing(Euler<1>(2), inside, along_x), {6, 22, 51}));
  }

  void check_fluxes()
  {
    check_flux(StegerWarming(), true, true);
    check_flux(VanLeer(), true, false);
    check_flux(Ausm(), true, false);
    check_flux(LocalLaxFriedrichs(), false, true);
    check_flux(GlobalLaxFriedrichs(), false, true);
    check_flux(Roe(), true, true);
    check_flux(Hll(), true, true);
    check_flux(Hllc(), true, false);
    static_assert(std::is_base_of_v<Splitting<VanLeer>, VanLeer> && std::is_base_of_v<Splitting<Ausm>, Ausm>);
    CHECK(GlobalLaxFriedrichs().speed == 0 && GlobalLaxFriedrichs{2}.speed == 2);
    CHECK(near(StegerWarming(4).outgoing(Burgers<1>(), One{{{6}}}, along_x), {24}));
  }

  void check_boundaries()
  {
    using Type = BoundaryType;
    static_assert(numbered(Type::outflow, Type::wall, Type::prescribed, Type::far_field,
                           Type::pressure_outlet, Type::inlet));
    const BoundaryCondition plain, given{3, Type::inlet, {just_time}, [](const Position &) { return true; }};
    CHECK(plain.id == 0 && plain.type == Type::outflow && !plain.state.evaluate && !plain.where);
    CHECK(given.id == 3 && given.type == Type::inlet && given.state.evaluate && given.where(Position()));
    const BoundaryConditions none, all{{plain, given}, Type::wall};
    CHECK(none.parts.empty() && none.elsewhere == Type::outflow);
    CHECK(all.parts.size() == 2 && all.elsewhere == Type::wall);
  }

  void check_limiter_settings()
  {
    using Scaling = IsL2::Scaling;
    using Even = IsL2::EvenDegrees;
    static_assert(numbered(Scaling::scale_free, Scaling::paper) && numbered(Even::drop_top, Even::keep));
    static_assert(numbered(Indicator::automatic, Indicator::tvb, Indicator::kxrcf, Indicator::all_cells));
    static_assert(numbered(Freezing::own_mean, Freezing::face_means, Freezing::cell_means));
    static_assert(numbered(Average::roe, Average::arithmetic));
    static_assert(numbered(Transform::moments, Transform::interpolation));

    const auto weights = [](const IsL2 &l)
    { return std::tuple(l.smoothness_weight, l.l2_weight, l.scaling, l.even_degrees); };
    CHECK(weights({}) == std::tuple(1, 0, Scaling::scale_free, Even::drop_top));
    CHECK(weights({2, 3, Scaling::paper, Even::keep}) == std::tuple(2, 3, Scaling::paper, Even::keep));
    const std::vector<LimiterType> types{LimiterType(), Minmod{}, LeastSquares{},  SimpleWeno{},
                                         WenoJs{},      Oedg{},   CustomLimiter{}, NoLimiter{}};
    CHECK(std::holds_alternative<IsL2>(types[0]) && !std::get<CustomLimiter>(types[6]).limit);

    const auto members = [](const LimiterSettings &s)
    {
      return std::tuple(s.indicator, s.tvb_constant, s.characteristic, s.freezing, s.average, s.transform,
                        s.preserve_bounds, s.range, s.scalar_scale, s.inner_stage_range);
    };
    const auto in_order = [&](const auto... values)
    { return members(LimiterSettings{values...}) == std::tuple(values...); };
    CHECK(members({}) == std::tuple(Indicator::automatic, 0, true, Freezing::own_mean, Average::roe,
                                    Transform::moments, true, std::nullopt, 0, std::nullopt));
    CHECK(in_order(Indicator::tvb, 1., false, Freezing::cell_means, Average::arithmetic,
                   Transform::interpolation, true, Range{{2, 3}}, 4., Range{{5, 6}}));

    const TroubledPolynomial::Face plain, face{1, {{2, 3}}, 4};
    CHECK(plain.deviation == 0 && plain.estimates == Range{{0, 0}} && plain.threshold == 0);
    CHECK(face.deviation == 1 && face.estimates == Range{{2, 3}} && face.threshold == 4);
    const TroubledPolynomial polynomial{{5, 6}, {{{0, 0, 0}}, {{1, 0, 0}}}, {face}};
    CHECK(polynomial.modes[1] == 6 && polynomial.exponents[1][0] == 1 && polynomial.faces.size() == 1);
  }

  void check_integrator()
  {
    static_assert(
      numbered(Scheme::tvd_rk3, Scheme::rk4, Scheme::ssprk104, Scheme::tvd_rk2, Scheme::forward_euler));
    static_assert(n_stages(Scheme::tvd_rk3) == 3 && n_stages(Scheme::rk4) == 4 &&
                  n_stages(Scheme::ssprk104) == 10 && n_stages(Scheme::tvd_rk2) == 2 &&
                  n_stages(Scheme::forward_euler) == 1);

    // One step of u' = u gives the Taylor polynomial of the scheme's order.
    std::vector<RungeKutta<Solution>::Function> growth{[](double, const Solution &u) { return u; }};
    Solution u{1.};
    RungeKutta<Solution> plain, heun(Scheme::tvd_rk2);
    std::vector<Stage> stages;
    plain.add_stage_postprocessor([&](Solution &, const Stage &stage) { stages.push_back(stage); });
    CHECK(plain.evolve_one_time_step(growth[0], 2, 3, u) == 5 && near(u, {13}));
    CHECK(stages.size() == 3 && stages[1].time == 3.5 && stages[1].step == 3 && stages[2].is_last);
    plain.undo_step(u);

    dealii::TimeStepping::TimeStepping<Solution> &base = heun;
    std::vector<std::function<Solution(double, double, const Solution &)>> no_jacobians;
    CHECK(base.evolve_one_time_step(growth, no_jacobians, 2, 3, u) == 5 && near(u, {8.5}));
    CHECK(&heun.get_status() == &base.get_status());
  }

  /// Burgers' equation with the source t on two cells a direction, which fill the unit cube.
  template <int dim, typename VectorType>
  void check_host()
  {
    dealii::Triangulation<dim> triangulation;
    dealii::GridGenerator::subdivided_hyper_cube(triangulation, 2);
    const dealii::MappingQ<dim> mapping(1);
    dealii::DoFHandler<dim> dof_handler(triangulation);
    VectorType u;
    const auto set_up = [&]
    {
      dof_handler.distribute_dofs(dealii::FE_DGP<dim>(1));
      if constexpr (std::is_same_v<VectorType, dealii::TrilinosWrappers::MPI::Vector>)
        u.reinit(dof_handler.locally_owned_dofs(), MPI_COMM_SELF);
      else
        u.reinit(dof_handler.n_dofs());
    };
    set_up();

    const Source source{[](const Position &, const double t, const double *, double *s) { s[0] = t; }};
    const typename DGOperator<dim>::AdditionalData plain, data{{{}, BoundaryType::wall}, source, 1e-3, 1, 2};
    CHECK(plain.boundaries.elsewhere == BoundaryType::outflow && !plain.source.evaluate);
    CHECK(std::isinf(plain.max_step) && plain.dof_index == 0 && plain.quadrature_index == 0);
    CHECK(data.max_step == 1e-3 && data.dof_index == 1 && data.quadrature_index == 2);

    const Burgers<dim> burgers;
    DGOperator<dim> dg(mapping, dof_handler, burgers, Roe(), {data.boundaries, source, 1e-3});
    const DGOperator<dim> open(mapping, dof_handler, burgers, Roe());
    const auto total = [&](const VectorType &v) { return dg.totals(v).at(0); };
    dg.project(Field{just_time}, u);
    CHECK(total(u) == 0 && dg.error_norms(Field{just_time}, u)[0].L1 == 0);
    dg.project(Field{just_time}, u, 2);
    CHECK(near(total(u), 2) && near(dg.error_norms(Field{just_time}, u, 5)[0].L2, 3));
    VectorType result = dg(3, u);
    CHECK(near(total(result), 3));

    const dealii::Functions::ConstantFunction<dim> five(5.);
    dg.project(five, result);
    const std::vector<ErrorNorms> errors = dg.error_norms(five, u);
    CHECK(near(errors[0].Linf, 3));
    dg.stage(7, u, result, 0.25, 0.5, result);
    CHECK(near(total(result), 5 + 0.25 * (2 - 5) + 0.5 * 7));
    CHECK(dg.stable_step(u, 1) <= 1e-3 && open.stable_step(u) == open.stable_step(u, 0, Scheme::tvd_rk3));

    const CustomLimiter idle{[](TroubledPolynomial &) {}};
    Limiter<dim> limiter(mapping, dof_handler, burgers);
    Limiter<dim> eager(mapping, dof_handler, burgers, idle, {Indicator::all_cells}, 3);
    limiter(u);
    eager(u, Stage{1, 0.1, false});
    CHECK(limiter.troubled_cells() == std::vector<bool>(1 << dim, false) && eager.troubled_cells()[0]);
    RungeKutta<VectorType> rk;
    rk.add_stage_postprocessor(limiter);
    CHECK(rk.evolve_one_time_step(open, 0, 0.01, u) == 0.01 && near(total(u), 2));

    const Transfer<dim> bounded(mapping, dof_handler, burgers, Range{{0, 2}});
    Transfer<dim> transfer(mapping, dof_handler, burgers);
    triangulation.set_all_refine_flags();
    transfer.prepare(u);
    triangulation.execute_coarsening_and_refinement();
    set_up();
    transfer.interpolate(u);
    CHECK(throws<ExcBadInput>([&] { total(u); }));
    dg.reinit(mapping, dof_handler);
    limiter.reinit(mapping, dof_handler);
    CHECK(near(total(u), 2));

    dealii::MatrixFree<dim> matrix_free;
    matrix_free.reinit(mapping, dof_handler, dealii::AffineConstraints<double>(), dealii::QGauss<1>(2));
    DGOperator<dim> first(matrix_free, burgers, Roe()), second(matrix_free, burgers, Roe(), plain);
    first.reinit(matrix_free);
    CHECK(first.totals(u) == second.totals(u));
  }

  void check_library()
  {
    check_base();
    check_equations();
    check_fluxes();
    check_boundaries();
    check_limiter_settings();
    check_integrator();
    const ErrorNorms none, norms{1, 2, 3};
    CHECK(none.L1 == 0 && none.L2 == 0 && none.Linf == 0 && norms.L1 == 1 && norms.L2 == 2 &&
          norms.Linf == 3);
    check_host<1, Solution>();
    check_host<2, dealii::LinearAlgebra::distributed::Vector<double>>();
    check_host<3, dealii::TrilinosWrappers::MPI::Vector>();
  }
} // namespace release_1_0

#include <fvsdg/base/exceptions.h>
#include <fvsdg/base/field.h>
#include <fvsdg/base/numbers.h>
#include <fvsdg/base/stage.h>
#include <fvsdg/base/values.h>
#include <fvsdg/discretization/boundary_conditions.h>
#include <fvsdg/equations/equation.h>
#include <fvsdg/equations/euler.h>
#include <fvsdg/equations/from_flux.h>
#include <fvsdg/equations/scalar.h>
#include <fvsdg/equations/shallow_water.h>
#include <fvsdg/fluxes/riemann_solvers.h>
#include <fvsdg/fluxes/splitting.h>
#include <fvsdg/host/dg_operator.h>
#include <fvsdg/host/limiter.h>
#include <fvsdg/host/transfer.h>
#include <fvsdg/limiters/custom_limiter.h>
#include <fvsdg/limiters/limiter_settings.h>
#include <fvsdg/simulation/parameters.h>
#include <fvsdg/simulation/plugins.h>
#include <fvsdg/simulation/program.h>
#include <fvsdg/simulation/registry.h>
#include <fvsdg/simulation/step_hook.h>
#include <fvsdg/time/runge_kutta.h>
#include <fvsdg/time/scheme.h>

namespace release_1_0
{
  struct Drift : Equation<1, 1>
  {
    explicit Drift(const double speed = 1) : speed(speed) {}

    static Names conserved_names() { return {"u"}; }

    template <typename State, typename Normal>
    Result<State> flux(const State &u, const Normal &normal) const
    {
      return {{{speed * u[0] * normal[0]}}};
    }

    double speed;
  };

  struct Upwind : Splitting<Upwind>
  {
    template <typename E>
    static constexpr bool suits = E::n_components == 1;
    static constexpr double stability = 1;

    template <typename E, typename State, typename Normal>
    auto outgoing(const E &equation, const State &u, const Normal &normal) const
    {
      using Number = NumberOf<State>;
      return math::if_less(Number(normal[0]), Number(0.), Values<Number, 1>{{{Number(0.)}}},
                           equation.flux(u, normal));
    }
  };

  void check_extensions()
  {
    const FromFlux<Drift> plain, inherited(2.), copied(Drift(3));
    const One u{{{5}}};
    const auto waves = copied.characteristics(u, along_x);
    CHECK(near(plain.speeds(u, along_x), {1}) && near(inherited.flux(u, along_x), {10}));
    CHECK(near(waves.speeds, {3}) && near(waves.scales, {5}) && near(waves.expand(waves.project(u)), {5}));

    const Parameter free{"A", "b", "c"}, choice{"A", "b", "c", "b|d"};
    CHECK(free.name == "A" && free.default_value == "b" && free.description == "c" && free.choices.empty());
    const PluginInfo bare{"a", "b"}, info{"a", "b", {choice}};
    CHECK(bare.name == "a" && bare.description == "b" && bare.parameters.empty());
    CHECK(info.parameters.at(0).choices == "b|d");

    const CellMean cell{{{1, 2, 3}}, 4, {5}};
    CHECK(cell.centre == Position{{1, 2, 3}} && cell.volume == 4 && cell.state.at(0) == 5);
    const StepReport report{1, 2, 3, true, {4}, [&] { return std::vector{cell}; }, MPI_COMM_SELF, "d"};
    CHECK(report.time == 1 && report.step == 2 && report.n_steps == 3 && report.is_last);
    CHECK(report.totals.at(0) == 4 && report.cells().size() == 1);
    CHECK(report.communicator == MPI_COMM_SELF && report.directory == "d");
  }

  StepHook make_watch(const Parameters &parameters, bool &has_ended)
  {
    double value = 0;
    parameters.field("Shape", {"height"}).evaluate({{2, 0, 0}}, 3, &value);
    CHECK(value == 23 && !parameters.field("Nothing", {"height"}).evaluate);
    parameters.function("Law", {"a", "b"}, {"difference"})(Range{{5, 1}}.data(), &value);
    CHECK(value == 4 && !parameters.function("Nothing", {"a"}, {"b"}) && parameters.text("Mood") == "calm");
    CHECK(throws<ExcBadInput>([&] { parameters.refuse("Mood", "too calm."); }));
    return [&has_ended](const StepReport &report)
    {
      CHECK(near(report.totals, {1.5}) && report.cells().size() == 8);
      CHECK(std::filesystem::equivalent(report.directory, "output"));
      CHECK((report.n_steps == 0) == (report.step == 0) && report.is_last == (report.time == 0.01));
      has_ended = report.is_last;
    };
  }

  void check_program(const int argc, char **argv)
  {
    bool has_limited = false, has_ended = false;
    double size = 0;
    CHECK(register_equation({"drift", "Moves.", {{"Speed", "1", "How fast."}}},
                            [&](const Parameters &parameters)
                            {
                              CHECK(parameters.real("Speed") == 0.5);
                              size = parameters.solution_size();
                              return FromFlux<Drift>(0.5);
                            }));
    const auto make_flux = [](const Parameters &) { return Upwind(); };
    CHECK(register_flux<FromFlux<Drift>>({"upwind", "Takes one side."}, make_flux));
    CHECK(!register_flux<Euler<1>>({"upwind", "Takes one side."}, make_flux));
    const CustomLimiter flat{[&](TroubledPolynomial &polynomial)
                             {
                               std::fill(polynomial.modes.begin(), polynomial.modes.end(), 0.);
                               has_limited = true;
                             }};
    CHECK(
      register_limiter({"flat", "Keeps the mean."}, [&](const Parameters &) { return LimiterType(flat); }));
    const std::vector<Parameter> entries{{"Shape", "10*x + t", "A field."},
                                         {"Law", "a - b", "A function."},
                                         {"Nothing", "", "Neither."},
                                         {"Mood", "calm", "A choice.", "calm|wild"}};
    CHECK(register_step_hook({"watch", "Checks.", entries}, [&](const Parameters &parameters)
                             { return make_watch(parameters, has_ended); }));
    CHECK(run_program(argc, argv) == 0 && has_limited && has_ended && size > 0);
  }
} // namespace release_1_0

int main(int argc, char **argv)
{
  if (argc > 1)
  {
    release_1_0::check_program(argc, argv);
    return 0;
  }
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  release_1_0::check_library();
  release_1_0::check_extensions();
  return 0;
}

#undef CHECK
