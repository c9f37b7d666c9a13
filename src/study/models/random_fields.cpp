#include "study/models/random_fields.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/text.hpp"
#include "stochastic/field_correlation.hpp"
#include "stochastic/nataf.hpp"

namespace mesofit::study {
namespace {

std::vector<std::string> read_varied_keys(const Entry& list, const Entry& material, const materials::LawType& type) {
  std::vector<std::string> candidates;
  for (const auto& number : type.numbers) {
    if (number.may_vary) {
      candidates.push_back(number.key);
    }
  }
  std::vector<std::string> keys;
  for (const Entry& item : list.items()) {
    const std::string key = item.text();
    if (std::ranges::count(type.numbers, key, &materials::LawType::Number::key) == 0) {
      item.refuse(fmt::format(R"(the law "{}" has no constant "{}")", type.name, key), suggestion(key, candidates));
    }
    if (!type.number(key).may_vary) {
      item.refuse(fmt::format("\"{}\" cannot vary from point to point", key),
                  fmt::format("choose among {}", fmt::join(candidates, ", ")));
    }
    if (const auto softening = material.find("softening");
        key == "Gf" && softening && softening->is_table() && !softening->find("knee") && !material.find(key)) {
      item.refuse("the corners of this softening curve give its area", "leave Gf out here, since it varies with ft");
    }
    if (!material.find(key)) {
      item.refuse(fmt::format("\"{}\" has no mean", key), fmt::format("add the key {} to the material", key));
    }
    if (std::ranges::count(keys, key) > 0) {
      item.refuse(fmt::format("\"{}\" is named twice", key), "name it once");
    }
    keys.push_back(key);
  }
  return keys;
}

std::vector<Entry> one_for_each_constant(const Entry& entry, std::size_t count) {
  std::vector<Entry> items = entry.is_list() ? entry.items() : std::vector(count, entry);
  if (items.size() != count) {
    entry.refuse(fmt::format("there are {} values for {} constants", items.size(), count),
                 "give one for all, or a list with one for each constant in \"of\"");
  }
  return items;
}

std::vector<stochastic::Distribution::Family> read_field_families(const std::optional<Entry>& entry,
                                                                  std::size_t count) {
  std::vector families(count, stochastic::Distribution::Family::lognormal);
  if (entry) {
    std::ranges::transform(one_for_each_constant(*entry, count), families.begin(), [](const Entry& item) {
      return stochastic::family_named(item.one_of({"normal", "lognormal", "weibull", "gamma", "uniform"}));
    });
  }
  return families;
}

Recipe<double> number_up_to_one(const Entry& entry, double least, const char* remedy, Scope& scope) {
  return [recipe = scope.number(entry), where = entry.where(), least, remedy](std::span<const double> parameters) {
    const double value = recipe(parameters);
    if (value < least || value > 1) {
      throw InputError(where, fmt::format("the value is {:.6g}", value), remedy);
    }
    return value;
  };
}

/// Row by row.
std::vector<Recipe<double>> read_correlation_entries(const std::optional<Entry>& entry, std::size_t count,
                                                     Scope& scope) {
  const auto read = [&](const Entry& item) { return number_up_to_one(item, -1, "keep it from -1 to 1", scope); };
  std::vector<Recipe<double>> entries;
  if (!entry || !entry->is_list()) {
    entries.assign(count * count, entry ? read(*entry) : scope.number_or(std::nullopt, 0));
    for (std::size_t i = 0; i < count; ++i) {
      entries[i * count + i] = scope.number_or(std::nullopt, 1);
    }
    return entries;
  }
  for (const Entry& row : entry->items()) {
    if (entry->items().size() != count || !row.is_list() || row.items().size() != count) {
      row.refuse(fmt::format("this is no matrix of {0} by {0}", count),
                 "give one number, or a row for each constant in \"of\", as in [[1, 0.5], [0.5, 1]]");
    }
    std::ranges::transform(row.items(), std::back_inserter(entries), read);
  }
  return entries;
}

Eigen::MatrixXd field_correlation_matrix(const std::vector<Recipe<double>>& entries, int count,
                                         std::span<const double> parameters, const Location& where) {
  Eigen::MatrixXd matrix(count, count);
  for (int place = 0; place < count * count; ++place) {
    matrix(place / count, place % count) = entries[place](parameters);
  }
  if (!matrix.diagonal().isOnes() || !matrix.isApprox(matrix.transpose())) {
    throw InputError(where, "this is no matrix of correlations", "make it symmetric, with ones on its diagonal");
  }
  return matrix;
}

void refuse_impossible_field(const stochastic::FieldSettings& factors, const Location& where) {
  if (factors.marginals.size() < 3) {
    return;
  }
  const double own = stochastic::smallest_eigenvalue(factors.correlation);
  const bool as_given = own < stochastic::least_repairable_eigenvalue;
  const double eigenvalue =
      as_given ? own : stochastic::point_correlation(factors.marginals, factors.correlation).eigenvalue;
  if (eigenvalue < stochastic::least_repairable_eigenvalue) {
    throw InputError(where,
                     fmt::format("these correlations are impossible{}: their matrix has the eigenvalue {:.3g}",
                                 as_given ? "" : " for these distributions", eigenvalue),
                     "weaken those that contradict each other; no eigenvalue may be negative");
  }
}

std::optional<std::string> changed_correlation(const models::MaterialField& field) {
  constexpr double notable_change = 0.01;
  const Eigen::MatrixXd& wanted = field.factors.correlation;
  const stochastic::PointCorrelation reached = stochastic::point_correlation(field.factors.marginals, wanted);
  Eigen::Index row = 0;
  Eigen::Index column = 0;
  if ((reached.of_values - wanted).cwiseAbs().maxCoeff(&row, &column) < notable_change && !reached.is_repaired()) {
    return std::nullopt;
  }
  const std::string cause =
      reached.is_repaired()
          ? fmt::format("the matrix is barely indefinite (eigenvalue {:.2g}), so the nearest possible one is used",
                        reached.eigenvalue)
          : "the distributions cannot correlate so closely";
  return fmt::format("{}. {} and {} correlate by {:.3f} in place of {:.3g}.", cause,
                     field.law.keys()[field.varying[column]], field.law.keys()[field.varying[row]],
                     reached.of_values(row, column), wanted(row, column));
}

}  // namespace

FieldReading read_random_field(const Entry& material, const materials::LawType& type,
                               const Recipe<materials::LawSettings>& means, materials::Analysis analysis,
                               Scope& scope) {
  const Entry table = material.at("random_field");
  table.allow({"of", "distribution", "cov", "correlation", "length", "kernel", "seed"});
  const std::vector<std::string> keys = read_varied_keys(table.at("of"), material, type);
  std::vector<Recipe<double>> covs;
  for (const Entry& item : one_for_each_constant(table.at("cov"), keys.size())) {
    covs.push_back(number_up_to_one(item, 0, "keep it from 0 to 1; 0.15 means 15 % of the mean", scope));
  }
  const bool is_exponential = table.chooses("kernel", "gaussian", "exponential");
  const std::optional<Seed> seed = table.find_seed();
  scope.settings()[table.where().key + ".revision"] = fmt::format("{}", models::MaterialField::revision);

  FieldReading reading{.length = table.at("length").where(), .correlation = table.nearest("correlation").where()};
  reading.recipe = [&type, means, analysis, keys, covs, is_exponential, seed, name = material.name(),
                    families = read_field_families(table.find("distribution"), keys.size()),
                    correlations = read_correlation_entries(table.find("correlation"), keys.size(), scope),
                    length = scope.positive_number(table.at("length")), keys_place = table.at("of").where(),
                    correlation_place = reading.correlation](std::span<const double> parameters) {
    constexpr double least_cov = 1e-4;
    models::MaterialField field{
        .material = name,
        .law = {type, means(parameters), analysis, keys},
        .factors = {is_exponential ? stochastic::Kernel::exponential : stochastic::Kernel::gaussian,
                    length(parameters)},
        .seed = seed};
    const auto count = static_cast<int>(keys.size());
    for (int i = 0; i < count; ++i) {
      if (const double mean = field.law.mean(keys[i]); mean <= 0) {
        throw InputError(keys_place, fmt::format("the mean of {} is {:.6g}", keys[i], mean),
                         "keep it above 0, since cov is a share of it");
      }
      if (const double cov = covs[i](parameters); cov >= least_cov) {
        field.varying.push_back(i);
        field.factors.marginals.push_back(stochastic::Distribution::with_moments(families[i], 1, cov));
      }
    }
    field.factors.correlation =
        field_correlation_matrix(correlations, count, parameters, correlation_place)(field.varying, field.varying);
    refuse_impossible_field(field.factors, correlation_place);
    return field;
  };
  return reading;
}

Fields fields_at(const FieldReadings& readings, std::span<const double> parameters, std::span<const double> box) {
  Fields fields;
  for (const auto& [region, reading] : readings) {
    const models::MaterialField& field = fields.emplace(region, reading.recipe(parameters)).first->second;
    if (field.varying.empty() || stochastic::field_grid(field.factors.kernel, field.factors.length, box)) {
      continue;
    }
    double shortest = std::ranges::max(box);
    while (stochastic::field_grid(field.factors.kernel, shortest / 1.2, box)) {
      shortest /= 1.1;
    }
    throw InputError(reading.length,
                     fmt::format("a length of {:.3g} mm in this specimen needs a grid of more than {} nodes",
                                 field.factors.length, stochastic::most_field_nodes),
                     fmt::format("use {:.2g} mm or more", shortest));
  }
  return fields;
}

void FieldWarnings::add(const FieldReadings& readings, const Fields& fields, double element_size) {
  for (const auto& [region, field] : fields) {
    if (field.varying.empty()) {
      continue;
    }
    const FieldReading& reading = readings.at(region);
    if (field.factors.length < element_size) {
      messages_.try_emplace(
          {field.material, "random-field-not-resolved"},
          fmt::format("{}: elements of {:.3g} mm cannot follow a random field with a length of "
                      "{:.3g} mm, so its effect depends on the mesh. Keep mesh.size below the length.",
                      reading.length.text(), element_size, field.factors.length));
    }
    if (const auto change = changed_correlation(field)) {
      messages_.try_emplace({field.material, "random-field-correlation-changed"},
                            fmt::format("{}: {}", reading.correlation.text(), *change));
    }
  }
}

std::vector<Warning> FieldWarnings::all() const {
  std::vector<Warning> warnings;
  for (const auto& [key, message] : messages_) {
    warnings.push_back({key.second, message});
  }
  return warnings;
}

}  // namespace mesofit::study
