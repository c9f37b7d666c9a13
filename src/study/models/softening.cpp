#include "study/models/softening.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "study/settings/free_softening.hpp"
#include "study/settings/parameters.hpp"
#include "study/toml/advised_number.hpp"

namespace mesofit::study {
namespace {

using materials::LawSettings;
using materials::SofteningShape;

/// A number of a table, with its place for errors.
struct PlacedNumber {
  Recipe<double> value;
  Location where;
};

SofteningRecipe read_named_shape(const Entry& name, const std::vector<std::string>& names) {
  const std::string word = name.one_of(names);
  if (word != "exponential" && word != "linear" && word != "hordijk") {
    const std::map<std::string, std::string> keys{{"bilinear", "knee = ..., initial_energy = ..."},
                                                  {"table", "openings = [...], stresses = [...]"},
                                                  {"free", "up_to = ..."}};
    name.refuse(fmt::format("the shape \"{}\" has numbers of its own", word),
                fmt::format(R"(write softening = {{ shape = "{}", {} }})", word, keys.at(word)));
  }
  const std::map<std::string, SofteningShape> shapes{
      {"exponential", {}}, {"linear", SofteningShape::linear()}, {"hordijk", SofteningShape::hordijk()}};
  return [shape = shapes.at(word)](std::span<const double> /*values*/, LawSettings& settings) {
    settings.softening = shape;
  };
}

SofteningRecipe read_bilinear(const Entry& table, Scope& scope) {
  table.allow({"shape", "knee", "initial_energy"});
  scope.note_unit(table.at("knee"), "1");
  scope.note_unit(table.at("initial_energy"), "N/mm");
  return [knee = scope.number(table.at("knee")), knee_place = table.at("knee").where(),
          energy = scope.positive_number(table.at("initial_energy")),
          energy_place = table.at("initial_energy").where()](std::span<const double> values, LawSettings& settings) {
    if (const double stress = knee(values); stress <= 0 || stress >= 1) {
      throw InputError(knee_place, fmt::format("the knee is {:.6g}", stress),
                       "give the stress at the knee over ft, above 0 and below 1");
    }
    // The law tells of a Gf that is missing or not positive.
    const double total = settings.number_or("Gf", 0);
    const double share = total > 0 ? energy(values) / total : 1;
    if (share > 1 + 1e-12) {
      throw InputError(energy_place,
                       fmt::format("the initial energy is {:.6g} where Gf is {:.6g}", energy(values), total),
                       R"(keep it up to Gf; for an unknown one write "share * Gf", with a parameter share up to 1)");
    }
    settings.softening = SofteningShape::bilinear(knee(values), std::min(share, 1.0));
  };
}

/// The point (0, 1) comes first, whether or not the user has written it.
Curve corners_at(std::span<const double> values, const std::vector<PlacedNumber>& openings,
                 const std::vector<PlacedNumber>& stresses) {
  Curve corners{{0}, {1}};
  for (std::size_t i = 0; i < openings.size(); ++i) {
    const double opening = openings[i].value(values);
    const double stress = stresses[i].value(values);
    if (stress < 0) {
      throw InputError(stresses[i].where, fmt::format("the stress is {:.6g} times ft", stress),
                       "keep it at 0 or above");
    }
    if (i == 0 && opening == 0 && openings.size() > 1) {
      if (stress != 1) {
        throw InputError(stresses[i].where, fmt::format("the stress at no opening is {:.6g} times ft", stress),
                         "give the stresses over ft, so that this one is 1");
      }
      continue;
    }
    if (opening <= corners.x.back()) {
      throw InputError(openings[i].where,
                       fmt::format("the openings do not rise: {:.6g} follows {:.6g}", opening, corners.x.back()),
                       "give each a larger value than the one before");
    }
    corners.x.push_back(opening);
    corners.y.push_back(stress);
  }
  return corners;
}

SofteningRecipe recipe_of_table(const Entry& material, std::vector<PlacedNumber> openings,
                                std::vector<PlacedNumber> stresses) {
  for (const char* key : {"Gf", "ef"}) {
    if (const auto entry = material.find(key)) {
      entry->refuse("the corners of this softening curve give its area already", "leave this out");
    }
  }
  return [openings = std::move(openings), stresses = std::move(stresses)](std::span<const double> values,
                                                                          LawSettings& settings) {
    const Curve corners = corners_at(values, openings, stresses);
    settings.numbers["Gf"] = settings.number_or("ft", 1) * work(corners);
    settings.softening = SofteningShape::piecewise_linear(corners);
    settings.has_fixed_openings = true;
  };
}

SofteningRecipe read_table_of_corners(const Entry& material, const Entry& table, Scope& scope) {
  constexpr std::size_t most_corners = 200;
  table.allow({"shape", "openings", "stresses"});
  const auto read_list = [&](const char* key, const char* unit) {
    const std::vector<Entry> items = table.at(key).items();
    if (items.size() > most_corners) {
      table.at(key).refuse(fmt::format("there are {} corners", items.size()),
                           fmt::format("use {} at most", most_corners));
    }
    std::vector<PlacedNumber> numbers;
    for (const Entry& item : items) {
      scope.note_unit(item, unit);
      numbers.push_back({scope.number(item), item.where()});
    }
    return numbers;
  };
  std::vector<PlacedNumber> openings = read_list("openings", "mm");
  std::vector<PlacedNumber> stresses = read_list("stresses", "1");
  if (openings.size() != stresses.size()) {
    table.at("stresses")
        .refuse(fmt::format("there are {} stresses for {} openings", stresses.size(), openings.size()),
                "give one for each");
  }
  return recipe_of_table(material, std::move(openings), std::move(stresses));
}

SofteningRecipe read_free_corners(const Entry& material, const Entry& table, Scope& scope) {
  const FreeSoftening& free = scope.variables().free_softening.at(material.name());
  std::vector<PlacedNumber> openings;
  std::vector<PlacedNumber> stresses;
  for (std::size_t i = 0; i < free.openings.size(); ++i) {
    openings.push_back({scope.number_or(std::nullopt, free.openings[i]), table.where()});
    stresses.push_back({stress_at_corner(free.stresses[i], scope), table.where()});
  }
  return recipe_of_table(material, std::move(openings), std::move(stresses));
}

/// A discrete crack or an interface has that of the solid around it, if all solids that can crack agree.
Recipe<double> modulus_for(const LawNote& note, std::span<const LawNote> laws) {
  const LawNote* solid = &note;
  if (note.type->for_interfaces) {
    const auto is_solid = [](const LawNote& other) { return !other.type->for_interfaces; };
    const auto matrix = std::ranges::find(laws, "matrix", &LawNote::region);
    const auto first = matrix != laws.end() ? matrix : std::ranges::find_if(laws, is_solid);
    const auto is_another = [&](const LawNote& other) { return is_solid(other) && other.material != first->material; };
    if (first == laws.end() || (matrix == laws.end() && std::ranges::any_of(laws, is_another))) {
      return nullptr;
    }
    solid = &*first;
  }
  return [own = *solid](std::span<const double> values) {
    return own.type->make(own.settings(values), own.analysis)->constants()[0];
  };
}

}  // namespace

SofteningRecipe read_softening(const Entry& material, Scope& scope) {
  const std::vector<std::string> names{"exponential", "linear", "hordijk", "bilinear", "table", "free"};
  const Entry entry = material.at("softening");
  if (!entry.is_table()) {
    return read_named_shape(entry, names);
  }
  entry.allow({"shape", "knee", "initial_energy", "openings", "stresses", "up_to"});
  const std::string shape = entry.at("shape").one_of(names);
  if (shape == "bilinear") {
    return read_bilinear(entry, scope);
  }
  if (shape == "table") {
    return read_table_of_corners(material, entry, scope);
  }
  if (shape == "free") {
    return read_free_corners(material, entry, scope);
  }
  entry.allow({"shape"});
  return read_named_shape(entry.at("shape"), names);
}

void refuse_steep_softening(Scope& scope, const std::string& region, const Recipe<double>& element_size,
                            const std::string& size_key) {
  const std::vector<double> nominal = nominal_values(scope.variables().parameters);
  for (const LawNote& note : scope.laws()) {
    const Recipe<double> modulus = modulus_for(note, scope.laws());
    const materials::LawSettings usual = note.settings(nominal);
    if (note.region != region || !modulus || usual.softening.is_exponential() || usual.numbers.contains("radius")) {
      continue;
    }
    const auto allowed = [&](std::span<const double> values) {
      return note.settings(values).softening_curve().value().snap_back_length(modulus(values));
    };
    // The remedy names the size that serves the whole prior.
    double least = HUGE_VAL;
    try_over_prior(scope.variables().parameters,
                   [&](std::span<const double> values) { least = std::min(least, allowed(values)); });
    try_over_prior(scope.variables().parameters, [&](std::span<const double> values) {
      if (const double size = element_size(values); size > allowed(values)) {
        throw InputError(note.places.at("softening"),
                         fmt::format("its steepest branch is too steep for elements of {:.3g} mm, in which the crack "
                                     "would snap back",
                                     size),
                         fmt::format("make that branch less steep, or use {} for elements of {} mm or less", size_key,
                                     text_of_upper_limit(least, 3)));
      }
    });
  }
}

void add_softening_materials(Scope& scope, std::vector<SofteningMaterial>& materials) {
  const std::vector<double> nominal = nominal_values(scope.variables().parameters);
  for (const LawNote& note : scope.laws()) {
    if (!note.type->takes_softening || !note.settings(nominal).softening_curve() ||
        std::ranges::count(materials, note.material, &SofteningMaterial::name) > 0) {
      continue;
    }
    const auto curve = [note](std::span<const double> values) {
      return note.type->make(note.settings(values), note.analysis)->softening().value();
    };
    materials.push_back({note.material, curve, modulus_for(note, scope.laws())});
    if (note.settings(nominal).softening.rises() && !curve(nominal).shape.rises()) {
      scope.notices().push_back(
          fmt::format("{}: with a radius, this law's stress cannot rise again, so its stresses are taken in falling "
                      "order, with the same area. A crack band follows the curve as it is.",
                      note.places.at("softening").text()));
    }
    bool hardens = false;
    try_over_prior(scope.variables().parameters, [&](std::span<const double> values) {
      hardens = hardens || note.settings(values).softening.exceeds_strength();
    });
    if (hardens && !note.type->for_interfaces) {
      scope.notices().push_back(
          fmt::format("{}: a stress above ft cracks the neighbours of a crack band too. Each of them then opens along "
                      "the whole curve, so the work is many times its area, and depends on the mesh. For one crack, "
                      "use the law \"cohesive\" with the model \"fictitious-crack\" or \"xfem\".",
                      note.places.at("softening").text()));
    }
  }
}

}  // namespace mesofit::study
