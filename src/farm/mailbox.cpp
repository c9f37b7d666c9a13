#include "farm/mailbox.hpp"
#include "core/mpi.hpp"
#include "core/patience.hpp"

#include <boost/mpi/communicator.hpp>
#include <boost/mpi/packed_iarchive.hpp>
#include <boost/mpi/packed_oarchive.hpp>
#include <boost/serialization/array.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/vector.hpp>

namespace mesofit {

template <class Archive, class Value>
void serialize_optional(Archive& archive, std::optional<Value>& value) {
  bool present = value.has_value();
  archive& present;
  if (present) {
    archive&(value ? *value : value.emplace());
  }
}

template <class Archive>
void serialize(Archive& archive, Request& request, unsigned /*version*/) {
  std::string fields = request.fields.string();
  archive& request.experiment& request.parameters& request.seed& fields;
  request.fields = fields;
}

template <class Archive>
void serialize(Archive& archive, Warning& warning, unsigned /*version*/) {
  archive& warning.code& warning.message;
}

template <class Archive>
void serialize(Archive& archive, Picture::Triangle& triangle, unsigned /*version*/) {
  archive& triangle.corners& triangle.phase& triangle.damage;
}

template <class Archive>
void serialize(Archive& archive, Picture::Interface& interface, unsigned /*version*/) {
  archive& interface.ends& interface.damage;
}

template <class Archive>
void serialize(Archive& archive, Picture::Field& field, unsigned /*version*/) {
  archive& field.material& field.constant& field.unit& field.mean& field.values;
  serialize_optional(archive, field.phase);
}

template <class Archive>
void serialize(Archive& archive, CrackPath& path, unsigned /*version*/) {
  archive& path.is_notch& path.points;
}

template <class Archive>
void serialize(Archive& archive, Picture& picture, unsigned /*version*/) {
  archive& picture.points& picture.triangles& picture.interfaces& picture.fields& picture.view;
  archive& picture.cracks& picture.grid;
}

template <class Archive>
void serialize(Archive& archive, Response& response, unsigned /*version*/) {
  archive& response.channels.names& response.channels.columns& response.failure& response.warnings;
  archive& response.facts& response.seconds& response.log& response.may_pass_later& response.readings;
  archive& response.cracks;
  serialize_optional(archive, response.picture);
}

}  // namespace mesofit

namespace mesofit::farm {
namespace {

bool probe(MPI_Comm communicator, int rank, MPI_Status& status) {
  int arrived = 0;
  // A message that one call brings in is often reported only by the next.
  for (int call = 0; call < 2 && arrived == 0; ++call) {
    MPI_Iprobe(rank, 0, communicator, &arrived, &status);
  }
  return arrived != 0;
}

template <class Value>
void send(MPI_Comm communicator, int rank, std::optional<Value> message) {
  boost::mpi::packed_oarchive archive(boost::mpi::communicator(communicator, boost::mpi::comm_attach));
  serialize_optional(archive, message);
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Isend(archive.address(), static_cast<int>(archive.size()), MPI_PACKED, rank, 0, communicator, &request);
  sleep_until_done(request);
}

template <class Value>
std::optional<Value> receive(MPI_Comm communicator, int rank) {
  MPI_Status status;
  sleep_until([&] { return probe(communicator, rank, status); });
  int size = 0;
  MPI_Get_count(&status, MPI_PACKED, &size);
  boost::mpi::packed_iarchive archive(boost::mpi::communicator(communicator, boost::mpi::comm_attach), size);
  MPI_Recv(archive.address(), size, MPI_PACKED, status.MPI_SOURCE, 0, communicator, MPI_STATUS_IGNORE);
  std::optional<Value> message;
  serialize_optional(archive, message);
  return message;
}

}  // namespace

Mailbox::Mailbox(MPI_Comm communicator) {
  MPI_Comm_dup(communicator, &communicator_);
}

Mailbox::~Mailbox() {
  MPI_Comm_free(&communicator_);
}

void Mailbox::send_order(int rank, const Order& order) const {
  send(communicator_, rank, order);
}

void Mailbox::send_reply(int rank, const Reply& reply) const {
  send(communicator_, rank, reply);
}

std::optional<int> Mailbox::wait_for_any(std::chrono::milliseconds patience) const {
  MPI_Status status;
  const bool arrived = sleep_until([&] { return probe(communicator_, MPI_ANY_SOURCE, status); }, patience);
  return arrived ? std::optional(status.MPI_SOURCE) : std::nullopt;
}

Order Mailbox::receive_order() const {
  return receive<Request>(communicator_, MPI_ANY_SOURCE);
}

Reply Mailbox::receive_reply(int rank) const {
  return receive<Response>(communicator_, rank);
}

}  // namespace mesofit::farm
