#pragma once

namespace mesofit::mesh {

/// Gmsh from start to end: silent, on one thread, without configuration files, and with nothing left over from an
/// earlier model. Only one may exist at a time.
///
/// Gmsh's start-up also sets the C locale and adds to PATH and PYTHONPATH, which outside programs would inherit.
/// All three are put back.
class GmshModel {
 public:
  GmshModel();
  GmshModel(const GmshModel&) = delete;
  GmshModel& operator=(const GmshModel&) = delete;
  ~GmshModel();

  /// Throws SimulationFailure if Gmsh has reported an error. Gmsh is not left to throw by itself, since it would do
  /// so from inside an OpenMP region, which ends the process.
  void check() const;
};

}  // namespace mesofit::mesh
