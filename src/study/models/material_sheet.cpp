#include "study/models/material_sheet.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>

#include "study/models/materials.hpp"
#include "study/settings/free_softening.hpp"

namespace mesofit::study {
namespace {

/// Text in which a number follows each piece but the last.
struct SheetText {
  std::vector<std::string> pieces{""};
  std::vector<Recipe<double>> numbers;

  void add(std::string_view text) { pieces.back() += text; }

  std::string at(std::span<const double> parameters) const {
    std::string text = pieces[0];
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      // A large whole number would not fit TOML's integers.
      const double value = numbers[i](parameters);
      text += (std::abs(value) < 1e15 ? fmt::format("{}", value) : fmt::format("{:.17e}", value)) + pieces[i + 1];
    }
    return text;
  }
};

std::string as_key(const std::string& name) {
  const auto is_bare = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; };
  return !name.empty() && std::ranges::all_of(name, is_bare) ? name : toml_literal(toml::value<std::string>(name));
}

void add_value(const Entry& entry, const Scope& scope, SheetText& text) {
  if (const Recipe<double> number = scope.number_read_from(entry)) {
    text.numbers.push_back(number);
    text.pieces.emplace_back();
  } else if (entry.is_table() || (entry.is_list() && !entry.is_empty_list())) {
    text.add(entry.is_table() ? "{ " : "[");
    for (int count = 0; const Entry& part : entry.is_table() ? entry.members() : entry.items()) {
      text.add(count++ > 0 ? ", " : "");
      text.add(entry.is_table() ? as_key(part.name()) + " = " : "");
      add_value(part, scope, text);
    }
    text.add(entry.is_table() ? " }" : "]");
  } else {
    text.add(toml_literal(entry.node()));
  }
}

/// As the table that it has become.
void add_free_softening(const FreeSoftening& free, Scope& scope, SheetText& text) {
  text.add(fmt::format(R"({{ shape = "table", openings = [{}], stresses = [)", fmt::join(free.openings, ", ")));
  for (int count = 0; const std::string& stress : free.stresses) {
    text.add(count++ > 0 ? ", " : "");
    text.numbers.push_back(stress_at_corner(stress, scope));
    text.pieces.emplace_back();
  }
  text.add("] }");
}

}  // namespace

Recipe<MaterialSheet> read_material_sheet(const std::optional<Entry>& table, const Variables& variables) {
  struct Part {
    std::string name;
    Recipe<models::LawPointer> law;
    SheetText text;
  };
  Scope scope(variables);
  MaterialReader reader(table, {}, scope);
  std::vector<Part> parts;
  for (const Entry& material : table ? table->members() : std::vector<Entry>()) {
    Part& part = parts.emplace_back(Part{material.name(), reader.read_any(material)});
    part.text.add(fmt::format("[materials.{}]\n", as_key(material.name())));
    for (const Entry& member : material.members()) {
      part.text.add(as_key(member.name()) + " = ");
      if (const auto free = variables.free_softening.find(material.name());
          free != variables.free_softening.end() && member.name() == "softening") {
        add_free_softening(free->second, scope, part.text);
      } else {
        add_value(member, scope, part.text);
      }
      part.text.add("\n");
    }
  }

  return [parts](std::span<const double> parameters) {
    MaterialSheet sheet;
    for (const Part& part : parts) {
      try {
        if (std::vector<LawPlot> plots = part.law ? part.law(parameters)->plots() : std::vector<LawPlot>();
            !plots.empty()) {
          sheet.plots.emplace_back(part.name, std::move(plots));
        }
        sheet.text += (sheet.text.empty() ? "" : "\n") + part.text.at(parameters);
      } catch (const InputError&) {
        // Only a material that no experiment uses can be unfit at these values.
        continue;
      }
    }
    return sheet;
  };
}

}  // namespace mesofit::study
