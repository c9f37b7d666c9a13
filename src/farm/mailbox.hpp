#pragma once

#include <mpi.h>

#include <chrono>
#include <optional>

#include "core/evaluator.hpp"

namespace mesofit::farm {

/// From the master to a team: a request, or nothing to send it home.
using Order = std::optional<Request>;

/// From a team to the master: its response, or nothing if it was told to stop before it had one.
using Reply = std::optional<Response>;

/// Messages between the ranks of a farm, on a communicator of their own.
///
/// MPI's own waits spin. These sleep, so that a master or an idle team costs no core.
class Mailbox {
 public:
  /// Collective.
  explicit Mailbox(MPI_Comm communicator);
  Mailbox(const Mailbox&) = delete;
  Mailbox& operator=(const Mailbox&) = delete;
  ~Mailbox();

  void send_order(int rank, const Order& order) const;
  void send_reply(int rank, const Reply& reply) const;

  /// The rank whose message waits, as soon as there is one; nothing if none comes in time.
  [[nodiscard]] std::optional<int> wait_for_any(std::chrono::milliseconds patience) const;

  [[nodiscard]] Order receive_order() const;
  [[nodiscard]] Reply receive_reply(int rank) const;

  /// Ends all ranks.
  void abort(int status) const { MPI_Abort(communicator_, status); }

 private:
  MPI_Comm communicator_ = MPI_COMM_NULL;
};

}  // namespace mesofit::farm
