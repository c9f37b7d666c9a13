#pragma once

namespace mesofit::farm {

/// Forks, and returns in the child, which is then the rank. The parent is the process that the launcher watches, and
/// passes on its signals and the rank's exit status. It is there for two things that a dead rank cannot do:
///
/// - It leaves the crash note for a rank that the kernel has killed for lack of memory.
/// - It lives on after a crash that has left a note. A launcher ends all ranks when it sees one die, whereas the
///   master reads the note and first lets the other teams finish their simulations.
///
/// Call it before MPI starts, and after `catch_stop_signals`.
void fork_keeper();

}  // namespace mesofit::farm
