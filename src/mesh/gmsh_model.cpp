#include "mesh/gmsh_model.hpp"

#include <gmsh.h>

#include <clocale>
#include <cstdlib>
#include <optional>
#include <string>
#include <vector>

#include "core/error.hpp"

namespace mesofit::mesh {
namespace {

/// Puts an environment variable back as it was.
class KeptVariable {
 public:
  explicit KeptVariable(const char* name) : name_(name) {
    if (const char* value = std::getenv(name)) {
      value_ = value;
    }
  }
  KeptVariable(const KeptVariable&) = delete;
  KeptVariable& operator=(const KeptVariable&) = delete;
  ~KeptVariable() {
    if (value_) {
      setenv(name_, value_->c_str(), 1);
    } else {
      unsetenv(name_);
    }
  }

 private:
  const char* name_;
  std::optional<std::string> value_;
};

}  // namespace

GmshModel::GmshModel() {
  const KeptVariable path("PATH");
  const KeptVariable python_path("PYTHONPATH");
  const std::string locale = std::setlocale(LC_ALL, nullptr);
  gmsh::initialize(0, nullptr, /*readConfigFiles=*/false);
  std::setlocale(LC_ALL, locale.c_str());

  gmsh::option::setNumber("General.Terminal", 0);
  gmsh::option::setNumber("General.Verbosity", 1);
  gmsh::option::setNumber("General.AbortOnError", 0);
  gmsh::option::setNumber("General.NumThreads", 1);
  gmsh::logger::start();
}

GmshModel::~GmshModel() {
  gmsh::logger::stop();
  gmsh::finalize();
}

void GmshModel::check() const {
  std::vector<std::string> messages;
  gmsh::logger::get(messages);
  for (const std::string& message : messages) {
    if (message.starts_with("Error")) {
      throw SimulationFailure("Gmsh failed: " + message);
    }
  }
}

}  // namespace mesofit::mesh
