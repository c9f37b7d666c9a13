#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "core/model.hpp"
#include "store/journal.hpp"

namespace mesofit::store {

/// All that determines a response.
struct Key {
  /// From Store::enrol.
  std::uint64_t model = 0;
  std::vector<double> parameters;
  /// Zero for a model that is not random.
  Seed seed = 0;

  bool operator<(const Key& other) const {
    return std::tie(model, seed, parameters) < std::tie(other.model, other.seed, other.parameters);
  }
};

/// Every simulation that was ever finished in one output folder, of whatever model.
class Store {
 public:
  /// Reads `samples.journal` in this folder, which must exist. Throws RunError.
  explicit Store(const std::filesystem::path& folder);

  /// The identity of the model with this definition. The definition is stored with it, so that the journal tells
  /// what its samples are of.
  [[nodiscard]] std::uint64_t enrol(const std::string& experiment, const std::string& definition);

  /// The definition that an experiment of this name had before the last call of `enrol` changed it; else empty.
  [[nodiscard]] std::string former_definition(const std::string& experiment) const;

  /// Null if there is none.
  [[nodiscard]] const Response* find(const Key& key) const;

  /// Takes the place of an earlier response for the key. The picture is not kept. Throws RunError.
  void add(const Key& key, Response response);

 private:
  void read(std::string_view record);

  std::map<std::string, std::string> definitions_;
  std::map<std::string, std::string> former_definitions_;
  std::map<Key, Response> responses_;
  /// Last, since opening it fills the others.
  Journal journal_;
};

}  // namespace mesofit::store
