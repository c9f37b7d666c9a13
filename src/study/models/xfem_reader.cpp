#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "models/test_rig.hpp"
#include "study/checks/specimen_checks.hpp"
#include "study/checks/survey.hpp"
#include "study/models/corrections.hpp"
#include "study/models/fe_parts.hpp"
#include "study/models/imperfection.hpp"
#include "study/models/materials.hpp"
#include "study/models/softening.hpp"
#include "study/models/xfem_specimens.hpp"
#include "study/settings/parameters.hpp"

namespace mesofit::study {
namespace {

/// Adds its part to a set-up.
using XfemPart = std::function<void(std::span<const double>, models::XfemSetup&)>;

XfemPart read_cracking(const std::optional<Entry>& table, MaterialReader& materials, Scope& scope) {
  constexpr double usual_elements = 2.5;
  constexpr double usual_extensions = 2;
  if (!table) {
    return [](std::span<const double> /*values*/, models::XfemSetup& /*setup*/) {};
  }
  table->allow({"material", "direction", "extension", "max_count", "spacing"});
  const std::vector<std::string> names{"circumferential-stress", "energy-release", "potential-energy", "straight"};
  const auto direction = table->find("direction");
  const auto length = [&](const char* key) {
    return table->find(key) ? scope.positive_number(table->at(key)) : nullptr;
  };
  return [law = materials.law(table->at("material"), "crack", MaterialReader::Role::interface),
          criterion = direction ? std::optional(direction->choice<xfem::Criterion>(names)) : std::nullopt,
          extension = length("extension"), spacing = length("spacing"), where = table->nearest("extension").where(),
          most = table->find_integer("max_count", 1, 100).value_or(1)](std::span<const double> values,
                                                                       models::XfemSetup& setup) {
    const double size = setup.fields.element_size;
    const double step = extension ? extension(values) : usual_elements * size;
    if (step < size / 2) {
      throw InputError(where, fmt::format("this is under half of the finest elements' {:.3g} mm", size),
                       "use two or three times their size, or raise mesh.refine");
    }
    // The compression along the crack of a disc makes the other criteria turn it to and fro.
    const bool is_split = setup.cast && setup.cast->specimen.is_split;
    setup.experiment.cracking = {{"crack", law(values)},
                                 criterion.value_or(is_split ? xfem::Criterion::straight : xfem::Criterion{}),
                                 step,
                                 most,
                                 spacing ? spacing(values) : usual_extensions * step};
  };
}

XfemPart read_stages(const Entry& loading, const xfem::MeshedSpecimen& specimen, Scope& scope) {
  std::vector<std::string> channels = specimen.gauge_names;
  channels.insert(channels.end(), specimen.force_names.begin(), specimen.force_names.end());
  const auto gauges = static_cast<int>(specimen.gauges.size());
  const auto number_of = [&](const std::string& name) {
    return static_cast<int>(std::ranges::find(channels, name) - channels.begin());
  };
  std::vector<std::pair<xfem::Stage, Recipe<std::vector<double>>>> stages;
  for (const Entry& entry : loading.items()) {
    const LoadingReading reading = read_loading(entry, channels, scope, stages.empty());
    const bool is_force = number_of(reading.control) >= gauges;
    const int control = number_of(reading.control) - (is_force ? gauges : 0);
    const int guide = number_of(reading.guide);
    if (!reading.guide.empty() && (is_force || (guide >= gauges && guide < std::ssize(channels)))) {
      entry.at("guide").refuse("a force neither guides nor is guided", "leave this out, or name a gauge");
    }
    stages.emplace_back(xfem::Stage{.load = control < std::ssize(specimen.force_names) ? control : 0,
                                    .control = control,
                                    .ends_at_force = is_force,
                                    .guide = guide < gauges ? std::optional(guide) : std::nullopt,
                                    .follows_dissipation = reading.guide == models::dissipation_guide},
                        reading.targets);
  }
  return [stages](std::span<const double> values, models::XfemSetup& setup) {
    for (const auto& [stage, targets] : stages) {
      for (const double target : targets(values)) {
        setup.experiment.stages.emplace_back(stage).target = target;
      }
    }
  };
}

/// Also gives the notes on its aggregates.
XfemPart read_solids(const Entry& experiment, const mesh::Mesh& mesh, MaterialReader& materials,
                     AggregateNotes& notes) {
  if (const auto regions = experiment.find("regions")) {
    std::vector<std::array<std::string, 2>> names;
    std::map<std::string, Recipe<models::LawPointer>> recipes;
    for (const mesh::CellGroup& region : mesh.regions) {
      names.push_back({region.name, regions->at(region.name).text()});
      recipes[names.back()[1]] = materials.law(regions->at(region.name), region.name);
    }
    return [names, recipes](std::span<const double> values, models::XfemSetup& setup) {
      std::map<std::string, models::LawPointer> laws;
      for (const auto& [region, material] : names) {
        setup.experiment.solids.push_back(
            {region, laws.try_emplace(material, recipes.at(material)(values)).first->second});
      }
    };
  }
  const Material material = materials.material(experiment.at("material"));
  notes = material.aggregate_notes;
  return
      [material, where = experiment.at("material").where()](std::span<const double> values, models::XfemSetup& setup) {
        setup.experiment.solids = {{"matrix", material.matrix(values)}};
        if (setup.cast) {
          setup.cast->matrix = setup.experiment.solids[0].law;
          setup.cast->element_size = setup.fields.element_size;
        }
        if (!material.aggregates) {
          return;
        }
        if (!setup.cast || setup.experiment.levels > 0) {
          throw InputError(
              where, "aggregates need a built-in specimen, and elements of one size",
              setup.cast ? "leave out mesh.refine, or name a material without them" : "name a material without them");
        }
        setup.cast->aggregates = material.aggregates(values);
        setup.experiment.grain = {"aggregate", setup.cast->aggregates->law};
        setup.experiment.interface = {"interface", setup.cast->aggregates->interface};
      };
}

/// The solver begins anew when a crack grows or the control changes, and only cracks keep their history then.
void check_combination(const Entry& entry, const xfem::Experiment& experiment) {
  std::vector<xfem::Material> solids = experiment.solids;
  solids.push_back(experiment.grain);
  const auto remembers = [](const xfem::Material& solid) { return solid.law && solid.law->history_size() > 0; };
  const bool is_elastic = !experiment.grain.law && std::ranges::none_of(solids, remembers);
  const Entry material = entry.find("regions") ? entry.at("regions") : entry.at("material");
  if (!is_elastic && experiment.cracking.material.law) {
    material.refuse("discrete cracks grow only in an elastic material without aggregates",
                    R"(give it law = "elastic"; ft and Gf belong to the cracks' material)");
  }
  const xfem::Stage& first = experiment.stages[0];
  const auto differs = [&](const xfem::Stage& stage) { return stage.ends_at_force || !stage.is_driven_like(first); };
  if (!is_elastic && std::ranges::any_of(experiment.stages, differs)) {
    entry.at("loading").refuse("stages and forces need an elastic material without aggregates",
                               "drive one gauge throughout");
  }
  if (std::ranges::any_of(solids,
                          [&](const xfem::Material& solid) { return remembers(solid) && !solid.law->averaging(); })) {
    material.refuse(
        "a crack band has no width in an element that is cut",
        R"(give the law a radius, which "isotropic-damage" and "damage-plasticity" take, or use model = "fe")");
  }
}

void survey_xfem(const Entry& experiment, Recipe<models::XfemSetup>& recipe, const MaterialReader& materials,
                 const AggregateNotes& notes, Scope& scope, ModelReading& reading) {
  Survey survey;
  FieldWarnings field_warnings;
  Interval reach{-HUGE_VAL, HUGE_VAL};
  const models::XfemSetup nominal = recipe(nominal_values(scope.variables().parameters));
  double coarseness = 0;
  try_over_prior(scope.variables().parameters, [&](std::span<const double> values) {
    models::XfemSetup probe = recipe(values);
    field_warnings.add(materials.fields(), probe.fields.by_region, probe.fields.element_size);
    coarseness = std::max(coarseness, probe.fields.element_size / probe.experiment.solids[0].law->largest_element());
    Interval own;
    for (const xfem::Stage& stage : probe.experiment.stages) {
      if (stage.control == probe.experiment.stages.back().control && !stage.ends_at_force) {
        own = {std::min(own.low, stage.target), std::max(own.high, stage.target)};
      }
    }
    reach = reach.within(own);
    if (probe.experiment.grain.law) {
      probe.cast->targets = {own.high};
      survey.add(*probe.cast);
    }
  });
  reading.warnings = field_warnings.all();
  if (coarseness > 1) {
    reading.warnings.push_back(
        {"elements-too-large", fmt::format("{}: the elements are {:.2g} times too large for the nonlocal radius, so "
                                           "the work of fracture is not reliable.",
                                           experiment.at(scope.mesh_key()).where().text(), coarseness)});
  }
  if (!nominal.experiment.stages.back().ends_at_force) {
    reading.reach[reading.default_x] = reach;
  }
  if (nominal.experiment.grain.law) {
    const auto cast = [recipe](std::span<const double> values) { return *recipe(values).cast; };
    recipe = [recipe,
              packed = settle_packing(cast, survey.hardest_to_pack(), notes, scope)](std::span<const double> values) {
      models::XfemSetup setup = recipe(values);
      setup.cast = packed(values);
      return setup;
    };
  }
}

}  // namespace

ModelReading read_xfem_model(const Entry& experiment, const Entry& document, Scope& scope) {
  const bool is_own = experiment.nearest("mesh").find("file").has_value();
  std::vector<std::string> keys{"model",  "analysis", "mesh",   "finer_mesh", "cracks", "notches",
                                "gauges", "loading",  "curves", "weight",     "role"};
  std::ranges::copy(
      is_own ? std::vector{"thickness", "regions", "supports", "load"} : std::vector{"specimen", "material"},
      std::back_inserter(keys));
  experiment.allow(keys);
  std::ignore = experiment.at("analysis").one_of({"plane-stress", "plane-strain"});
  const AnalysisReading analysis = read_analysis(experiment);
  const std::vector<double> values = nominal_values(scope.variables().parameters);
  const XfemSpecimen shape = read_xfem_specimen(experiment, scope);
  const xfem::MeshedSpecimen specimen = shape.recipe(values).experiment.specimen;

  MaterialReader materials(document.find("materials"), analysis, scope);
  AggregateNotes notes;
  const std::array parts{read_solids(experiment, specimen.mesh, materials, notes),
                         read_cracking(experiment.find("cracks"), materials, scope),
                         read_stages(experiment.at("loading"), specimen, scope)};
  Recipe<models::XfemSetup> recipe =
      [bare = shape.recipe, parts, fields = materials.fields(), imperfection = Imperfection(experiment, scope),
       accuracy = scope.variables().accuracy,
       writes_trace = scope.variables().writes_trace](std::span<const double> parameters) {
        models::XfemSetup setup = bare(parameters);
        std::ranges::for_each(parts, [&](const XfemPart& part) { part(parameters, setup); });
        setup.fields.by_region = fields_at(fields, parameters, setup.fields.box);
        setup.accuracy = accuracy;
        setup.writes_trace = writes_trace;
        if (setup.cast) {
          setup.cast->fields = setup.fields.by_region;
          imperfection.add_to(*setup.cast, parameters);
        }
        return setup;
      };
  const models::XfemSetup nominal = recipe(values);
  check_combination(experiment, nominal.experiment);

  const xfem::Stage& last = nominal.experiment.stages.back();
  ModelReading reading{
      .description =
          fmt::format("{}{}, {}, by extended finite elements on one rank",
                      nominal.experiment.grain.law ? "mesoscale " : "", shape.description, analysis.in_words),
      .default_x = specimen.gauge_names[last.control],
      .default_y = specimen.force_names[last.load],
      .loads_upwards = true,
      .is_guided = last.guide || last.follows_dissipation,
      .fineness = std::ldexp(static_cast<double>(specimen.mesh.nodes.size()), nominal.experiment.levels)};
  if (nominal.cast) {
    reading.specimen = nominal.cast->specimen;
  }
  reading.element_size = [bare = shape.recipe](std::span<const double> own) { return bare(own).fields.element_size; };
  refuse_steep_softening(scope, "crack", reading.element_size, scope.mesh_key() + ".refine");
  note_own_solver(experiment, scope, reading.notices);
  survey_xfem(experiment, recipe, materials, notes, scope, reading);
  note_fe_settings(experiment, scope);
  if (nominal.experiment.grain.law && experiment.at("specimen").find("notch_offset")) {
    note_correction(scope, Correction::offset_notch);
  }
  note_imperfection(nominal.cast && nominal.cast->stronger_matrix, scope);
  check_xfem_specimen(nominal, experiment, experiment.at(scope.mesh_key()), reading);
  scope.settings().erase("mesh.file");
  scope.settings()["solver.xfem_revision"] = fmt::format("{}", models::XfemModel::revision);
  if (const auto ranks = document.nearest("run").find("ranks_per_simulation"); ranks && ranks->number() > 1) {
    reading.notices.push_back(
        fmt::format("{}: extended finite elements use one rank a simulation, so the rest of each team waits.",
                    ranks->where().text()));
  }
  reading.model = std::make_shared<models::XfemModel>(recipe, values);
  return reading;
}

}  // namespace mesofit::study
