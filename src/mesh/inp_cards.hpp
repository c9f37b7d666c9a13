#pragma once

#include <deque>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"

/// The syntax of an input file of Abaqus or CalculiX.
namespace mesofit::mesh {

/// Gives the bytes of an included file. `named_at` is the line that includes it. Throws InputError.
using IncludeReader = std::function<std::string(const std::filesystem::path& path, const Location& named_at)>;

struct InpLine {
  std::string_view text;
  const std::string* file = nullptr;
  int number = 0;

  [[nodiscard]] Location where() const { return {*file, number}; }
  [[noreturn]] void refuse(std::string_view cause, std::string_view remedy) const;

  /// Between its commas, trimmed and without quotes. The last is not empty.
  [[nodiscard]] std::vector<std::string_view> fields() const;
  /// One of those. An empty one is zero. Both throw InputError.
  [[nodiscard]] double real(std::string_view field) const;
  [[nodiscard]] int label(std::string_view field) const;
};

/// A keyword with its parameters and its lines of data.
struct InpCard {
  /// In small letters and without blanks, as are the names of the parameters: `solidsection`.
  std::string keyword;
  std::map<std::string, std::string> parameters;
  InpLine line;
  std::vector<InpLine> data;

  [[nodiscard]] bool has(const std::string& parameter) const { return parameters.contains(parameter); }
  /// Empty if it is not given.
  [[nodiscard]] std::string find(const std::string& parameter) const;
  /// Throws InputError if it is not given.
  [[nodiscard]] std::string at(const std::string& parameter) const;
};

/// The cards of a file, with those of the files that it includes in their places. They refer to `content`.
class InpDeck {
 public:
  /// Throws InputError.
  InpDeck(std::string_view content, const std::string& file, const IncludeReader& read_include);
  InpDeck(const InpDeck&) = delete;
  InpDeck& operator=(const InpDeck&) = delete;

  [[nodiscard]] const std::vector<InpCard>& cards() const { return cards_; }

 private:
  void read(std::string_view content, const std::string& file, int depth);
  void include(const InpLine& line, std::string name, int depth);

  const IncludeReader& read_include_;
  /// The names of the files, the main one first; and the contents of the included ones.
  std::deque<std::string> files_;
  std::deque<std::string> contents_;
  std::vector<InpCard> cards_;
};

}  // namespace mesofit::mesh
