#pragma once

#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "study/study.hpp"
#include "support/scratch_folder.hpp"

namespace mesofit::test {

/// The tests name lines of this text.
inline constexpr const char* valid_study = R"([parameters]
Em = { min = 20000, max = 40000 }
ftm = { min = 2, max = 4, value = 2.5 }
share = 0.5
[materials.mortar]
law = "damage-plasticity"
yield = "rankine"
E = "Em"
nu = 0.2
ft = "ftm"
Gf = 0.1
radius = 2
[materials.gravel]
law = "elastic"
E = 54000
nu = 0.2
[materials.itz]
law = "cohesive"
penalty = 25e3
ft = "share * ftm"
Gf = 0.02
[materials.concrete]
law = "mesoscale"
matrix = "mortar"
aggregate = "gravel"
interface = "itz"
grading = [{ min = 4, max = 6, volume_fraction = 0.05 }]
[experiments.pull]
model = "fe"
analysis = "plane-stress"
specimen = { shape = "prism", width = 20, height = 20, thickness = 1, test = "tension" }
material = "concrete"
mesh = { size = 2 }
loading = { channel = "displacement", to = 0.1 }
[[experiments.pull.curves]]
x = "displacement"
y = "stress"
file = "data.csv"
points = 10
noise = "2%"
)";

/// Each first text is replaced by the second.
using Edits = std::vector<std::pair<std::string, std::string>>;

/// The valid study with its data file, which is a triangle that peaks at (0.02, 3) and ends at (0.12, 0).
class StudyFolder : public ScratchFolder {
 public:
  StudyFolder() { write("data.csv", "displacement,stress\n0,0\n0.02,3\n0.12,0\n"); }

  study::Study read(const Edits& edits = {}, const study::Overrides& overrides = {}) const {
    std::string text = valid_study;
    for (const auto& [before, after] : edits) {
      if (text.find(before) == std::string::npos) {
        throw std::invalid_argument("the study has no " + before);
      }
      text.replace(text.find(before), before.size(), after);
    }
    return study::read_study(write("s.toml", text), overrides);
  }

  /// The message of the InputError; empty if there is none.
  std::string complaint(const Edits& edits) const {
    try {
      read(edits);
    } catch (const InputError& error) {
      return error.what();
    }
    return "";
  }
};

}  // namespace mesofit::test
