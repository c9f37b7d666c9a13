// Holds the reference of the study file against the reader, in both directions.
//
// In the reference, `<!-- keys: NAME -->` names the table below it, and a row `a.b` there puts `b` into `NAME.a`. The
// reader lists what it takes when it meets a word that is like no other. every_table.txt marks where to try one:
//
//   @NAME NAME !key +key@   opens a table that takes the keys of those tables, less one key and with one more
//   @NAME NAME:key@         opens the value of a key that selects a kind of table, and has the words of that row
//
// The studies for the shapes of built-in specimens are made here, from their catalogue.

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <map>
#include <set>
#include <tuple>

#include "core/files.hpp"
#include "specimens/shape.hpp"
#include "study/study.hpp"
#include "support/scratch_folder.hpp"

namespace mesofit::study {
namespace {

using Words = std::set<std::string>;
/// For each table its keys, each with the words that its type lists.
using Reference = std::map<std::string, std::map<std::string, Words>>;

std::vector<std::string> split_at(const std::string& text, const std::string& separator) {
  std::vector<std::string> parts;
  for (std::size_t from = 0; from <= text.size();) {
    const std::size_t to = std::min(text.find(separator, from), text.size());
    parts.push_back(text.substr(from, to - from));
    from = to + separator.size();
  }
  return parts;
}

Words enclosed_in(const std::string& text, const std::string& mark) {
  const std::vector<std::string> parts = split_at(text, mark);
  Words words;
  for (std::size_t i = 1; i < parts.size(); i += 2) {
    words.insert(parts[i]);
  }
  return words;
}

std::string source_file(const std::string& name) {
  return read_input_file(std::filesystem::path(MESOFIT_SOURCE_DIR) / name);
}

void add_row(const std::string& table, const std::string& row, Reference& reference) {
  const std::vector<std::string> cells = split_at(row, "|");
  for (const std::string& dotted : enclosed_in(cells[1], "`")) {
    std::string within = table;
    for (const std::string& key : split_at(dotted, ".")) {
      if (key != "NAME" && key != "CHANNEL" && key != "GROUP") {
        reference[within][key] = enclosed_in(cells[2], "\"");
        within += "." + key;
      }
    }
  }
}

Reference read_reference() {
  const std::string opening = "<!-- keys: ";
  Reference reference;
  for (const char* page : {"study-file", "reference/materials", "reference/experiments", "reference/measurements"}) {
    std::string table;
    for (const std::string& line : split_at(source_file(std::string("doc/") + page + ".md"), "\n")) {
      if (line.starts_with(opening)) {
        table = split_at(line.substr(opening.size()), " ")[0];
      } else if (!table.empty() && line.starts_with("| `")) {
        add_row(table, line, reference);
      } else if (!line.empty() && !line.starts_with('|')) {
        table.clear();
      }
    }
  }
  return reference;
}

std::string studies_of_shapes() {
  std::string studies;
  const auto add = [&](const char* model, const char* analysis, const std::string& specimen) {
    studies += fmt::format(R"(
---
materials.m = {{ law = "elastic", E = 30000, nu = 0.2 }}
experiments.a = {{ model = "{}", analysis = "{}", material = "m", mesh = {{ size = 1 }}, specimen = {{ {} }} }})",
                           model, analysis, specimen);
  };
  std::vector<std::string> all;
  std::vector<std::string> plane;
  for (const specimens::Shape& shape : specimens::shapes()) {
    all.push_back(shape.name);
    add("fe", "3d", fmt::format(R"(@{0}@ shape = "{0}")", shape.name));
    if (!shape.is_round) {
      plane.push_back(shape.name);
      add("xfem", "plane-stress", fmt::format(R"(@{0} !notch_width@ shape = "{0}")", shape.name));
    }
  }
  add("fe", "3d", fmt::format(R"(shape = "@{}:shape@")", fmt::join(all, " ")));
  add("xfem", "plane-stress", fmt::format(R"(shape = "@{}:shape@")", fmt::join(plane, " ")));
  return studies;
}

/// What the reader lists for the mark `parts[place]`. Every other part is a mark.
Words accepted_at(const std::vector<std::string>& parts, std::size_t place) {
  const std::string stranger(40, '~');
  const bool is_value = parts[place].find(':') != std::string::npos;
  const std::string probe = is_value ? stranger : '"' + stranger + (parts[place + 1][0] == '\n' ? "\" = 0" : "\" = 0,");
  std::string text;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    text += i % 2 == 0 ? parts[i] : i == place ? probe : "";
  }
  for (std::size_t at = text.find('$'); at != std::string::npos; at = text.find('$', at + sizeof MESOFIT_SOURCE_DIR)) {
    text.replace(at, 1, MESOFIT_SOURCE_DIR);
  }

  const test::ScratchFolder folder;
  folder.write("record.csv", "time,displacement,force\n1,0.6,1\n2,1.2,2\n");
  try {
    std::ignore = read_study(folder.write("s.toml", text));
  } catch (const InputError& error) {
    EXPECT_THAT(error.what(), testing::HasSubstr(stranger));
    return enclosed_in(error.remedy(), "\"");
  }
  return {};
}

class ReferenceOfKeys : public testing::Test {
 protected:
  Words documented_keys(const std::string& mark) {
    const std::vector<std::string> items = split_at(mark, " ");
    Words keys;
    for (const std::string& item : items) {
      if (item[0] == '+') {
        keys.insert(item.substr(1));
      } else if (item[0] != '!') {
        for (const auto& [key, words] : reference.at(item)) {
          if (std::ranges::count(items, "!" + key) == 0) {
            keys.insert(key);
            untried[item].erase(key);
          }
        }
      }
    }
    return keys;
  }

  Words documented_words(const std::string& mark) const {
    const std::vector<std::string> halves = split_at(mark, ":");
    Words words;
    for (const std::string& table : split_at(halves[0], " ")) {
      const Words& own = reference.at(table).at(halves[1]);
      words.insert(own.begin(), own.end());
    }
    for (const std::string& word : words) {
      const bool is_tried =
          studies.find('"' + word + '"') != std::string::npos || studies.find('@' + word + '"') != std::string::npos;
      EXPECT_TRUE(is_tried) << "no study has the kind " << word;
    }
    return words;
  }

  const std::string studies = source_file("tests/study/every_table.txt") + studies_of_shapes();
  const Reference reference = read_reference();
  Reference untried = reference;
};

TEST_F(ReferenceOfKeys, HasJustThoseThatTheReaderTakes) {
  for (const std::string& study : split_at(studies, "\n---\n")) {
    const std::vector<std::string> parts = split_at(study, "@");
    for (std::size_t place = 1; place < parts.size(); place += 2) {
      const std::string& mark = parts[place];
      SCOPED_TRACE(mark);
      EXPECT_EQ(accepted_at(parts, place),
                mark.find(':') == std::string::npos ? documented_keys(mark) : documented_words(mark));
    }
  }
  for (const auto& [table, keys] : untried) {
    EXPECT_THAT(keys, testing::IsEmpty()) << "no study takes these of " << table;
  }
}

}  // namespace
}  // namespace mesofit::study
