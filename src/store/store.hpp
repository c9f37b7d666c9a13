#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "core/evaluator.hpp"
#include "store/journal.hpp"

namespace mesofit::store {

/// All that determines a response.
struct Key {
  /// From identity_of.
  std::uint64_t model = 0;
  std::vector<double> parameters;
  /// Zero for a model that is not random.
  Seed seed = 0;

  bool operator<(const Key& other) const {
    return std::tie(model, seed, parameters) < std::tie(other.model, other.seed, other.parameters);
  }
};

/// The identity of the model with this definition.
[[nodiscard]] inline std::uint64_t identity_of(const std::string& definition) {
  return stable_hash(definition);
}

/// Every simulation that was ever finished in one output folder, of whatever model; or, without a folder, while
/// the object lasts.
class Store final : public Decisions {
 public:
  /// With `read_only`, changes last only as long as the object.
  enum class Access { read_only, append };

  /// An empty store in memory.
  Store() = default;

  /// Reads `samples.journal` in this folder. Throws RunError.
  explicit Store(const std::filesystem::path& folder, Access access = Access::append);

  /// What to tell the user of the damage that the journal has; empty if it has none.
  [[nodiscard]] std::string damage_notice() const;

  /// The names of all experiments that have been enrolled in this folder.
  [[nodiscard]] std::vector<std::string> experiments() const;

  /// Stores a model's definition, so that the journal tells what its samples are of.
  void enrol(const std::string& experiment, const std::string& definition);

  [[nodiscard]] std::vector<int> grow_design(Seed seed, int parameters, int size) override;
  [[nodiscard]] int design_size(Seed seed, int parameters) const override;
  [[nodiscard]] const std::vector<double>& settle_choice(std::uint64_t key,
                                                         const std::vector<double>& proposal) override;
  [[nodiscard]] const std::vector<double>* find_choice(std::uint64_t key) const override;

  /// The definition that an experiment of this name had before the last call of `enrol` changed it; else empty.
  [[nodiscard]] std::string former_definition(const std::string& experiment) const;

  /// Null if there is none.
  [[nodiscard]] const Response* find(const Key& key) const;

  /// All of the model with this identity.
  [[nodiscard]] std::vector<const Response*> responses_of(std::uint64_t model) const;

  /// Takes the place of an earlier response for the key. The picture is not kept. Throws RunError.
  void add(const Key& key, Response response);

 private:
  void read(const Frame& frame);
  void read_record(std::string_view record);
  void append(std::string_view record);

  std::filesystem::path path_;
  /// Where the damaged records begin in the journal.
  std::vector<std::size_t> restored_;
  std::vector<std::size_t> lost_;
  std::map<std::string, std::string> definitions_;
  std::map<std::string, std::string> former_definitions_;
  std::map<Key, Response> responses_;
  std::map<std::pair<Seed, int>, std::vector<int>> design_sizes_;
  std::map<std::uint64_t, std::vector<double>> choices_;
  std::optional<Journal> journal_;
};

}  // namespace mesofit::store
