#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/model.hpp"

namespace mesofit {

/// One simulation that is wanted.
struct Request {
  /// Which of the study's experiments.
  int experiment = 0;
  std::vector<double> parameters;
  Seed seed = 0;
  /// If not empty, the fields are wanted too, and an evaluator that keeps fields files them under this name. Such a
  /// request is always simulated, since fields are not stored with the responses.
  std::string fields;

  void serialize(auto& archive) { archive(experiment, parameters, seed, fields); }
};

/// Remembers how an analysis chose its simulations, so that a later one asks for the same and finds them stored.
class Decisions {
 public:
  virtual ~Decisions() = default;

  /// The sizes through which the design with this seed and so many parameters has grown, rising. `size` joins them if
  /// it is the largest.
  [[nodiscard]] virtual std::vector<int> grow_design(Seed seed, int parameters, int size) = 0;

  /// The largest of those; 0 if there is no such design.
  [[nodiscard]] virtual int design_size(Seed seed, int parameters) const = 0;

  /// The numbers that were first proposed under this key. A choice that rounding could change thus stays the same in
  /// every run, on any machine.
  [[nodiscard]] virtual const std::vector<double>& settle_choice(std::uint64_t key,
                                                                 const std::vector<double>& proposal) = 0;

  /// Those numbers; null if none were proposed.
  [[nodiscard]] virtual const std::vector<double>* find_choice(std::uint64_t key) const = 0;
};

/// Turns batches of requests into responses. Who computes them, and whether they were stored, is its own affair.
class Evaluator {
 public:
  virtual ~Evaluator() = default;

  /// A response for each request, in their order. `activity` names the batch in progress messages.
  /// Throws Interrupted if the run is asked to stop; what was finished is kept.
  [[nodiscard]] virtual std::vector<Response> evaluate(std::span<const Request> requests,
                                                       std::string_view activity) = 0;

  /// The response that `evaluate` would give without simulating; null if it has none.
  [[nodiscard]] virtual const Response* stored(const Request& request) const = 0;

  /// They last as long as the stored responses do.
  [[nodiscard]] virtual Decisions& decisions() = 0;

  /// If not, it answers only what is stored, and a design may have gaps.
  [[nodiscard]] virtual bool can_simulate() const = 0;

  /// Whether it has a place for fields. If not, it is pointless to repeat a simulation for their sake.
  [[nodiscard]] virtual bool keeps_fields() const = 0;

  /// Says among the progress messages that the master starts on long work of its own.
  virtual void announce(std::string_view /*activity*/) {}

  /// Tells how far that work is. Throws Interrupted if the run is asked to stop.
  virtual void advance(double /*share*/) {}

 private:
  friend class Series;
  friend class PartialEvaluator;
  virtual void begin_series(std::string_view /*activity*/, int /*most_requests*/) {}
  virtual void end_series() {}
};

/// Evaluates a study that has only some of another's experiments. `places` are their numbers in the other's requests.
class PartialEvaluator final : public Evaluator {
 public:
  PartialEvaluator(Evaluator& whole, std::vector<int> places) : whole_(whole), places_(std::move(places)) {}

  [[nodiscard]] std::vector<Response> evaluate(std::span<const Request> requests, std::string_view activity) override {
    std::vector<Request> renumbered;
    for (const Request& request : requests) {
      renumbered.push_back(in_whole(request));
    }
    return whole_.evaluate(renumbered, activity);
  }
  [[nodiscard]] const Response* stored(const Request& request) const override {
    return whole_.stored(in_whole(request));
  }
  [[nodiscard]] Decisions& decisions() override { return whole_.decisions(); }
  [[nodiscard]] bool can_simulate() const override { return whole_.can_simulate(); }
  [[nodiscard]] bool keeps_fields() const override { return whole_.keeps_fields(); }
  void announce(std::string_view activity) override { whole_.announce(activity); }
  void advance(double share) override { whole_.advance(share); }

 private:
  [[nodiscard]] Request in_whole(Request request) const {
    request.experiment = places_[request.experiment];
    return request;
  }
  void begin_series(std::string_view activity, int most_requests) override {
    whole_.begin_series(activity, most_requests);
  }
  void end_series() override { whole_.end_series(); }

  Evaluator& whole_;
  std::vector<int> places_;
};

/// While one exists, the evaluator's batches are steps of one search: they share a progress message, and their
/// failures are the caller's affair.
class Series {
 public:
  Series(Evaluator& evaluator, std::string_view activity, int most_requests) : evaluator_(evaluator) {
    evaluator.begin_series(activity, most_requests);
  }
  Series(const Series&) = delete;
  Series& operator=(const Series&) = delete;
  ~Series() { evaluator_.end_series(); }

 private:
  Evaluator& evaluator_;
};

}  // namespace mesofit
