#include <mutex>
#include <sstream>

#include "server/daemon/http/routes.hpp"
#include "server/daemon/refusal.hpp"
#include "support/rpc.hpp"

namespace amrc {
namespace {

struct Query {
  std::vector<std::string> words{};  ///< in lower case; a job must match all
  std::string study{};               ///< lists this study's jobs, instead of all jobs and studies
  std::int64_t skip = 0;
  std::int64_t size = 0;
};

/// A job, or a study by its newest job.
struct Entry {
  std::int64_t job_number = 0;
  std::map<v1::JobState, int> study_states{};
};

/// Keeps what never changes of each job, so that a search reads only the states from the store.
class Catalogue {
 public:
  explicit Catalogue(Store& store) : store_(store) {}

  /// Newest first.
  std::vector<Entry> find(const Query& query) {
    const std::lock_guard lock(mutex_);
    catch_up();
    std::vector<Entry> entries;
    std::map<std::string_view, std::size_t> entry_of_study;
    for (const auto& [number, card] : cards_) {
      if (!matches(card, query)) continue;
      if (card.study.empty() || !query.study.empty()) {
        entries.push_back({number});
        continue;
      }
      const auto [place, is_new] = entry_of_study.emplace(card.study, entries.size());
      if (is_new) entries.push_back({number});
      ++entries[place->second].study_states[card.state];
    }
    return entries;
  }

 private:
  struct Card {
    std::string id{};
    std::string text{};  ///< in lower case
    std::string study{};
    v1::JobState state = v1::JOB_STATE_UNSPECIFIED;
  };

  static bool matches(const Card& card, const Query& query) {
    return (query.study.empty() || card.study == query.study) &&
           std::ranges::all_of(query.words, [&](const std::string& word) {
             return word == card.id || card.text.find(word) != std::string::npos || word == state_name(card.state);
           });
  }

  void catch_up() {
    const std::uint64_t changes = store_.changes();
    if (seen_changes_ == changes) return;
    constexpr int batch = 1000;
    for (std::vector<v1::Job> jobs; !(jobs = store_.jobs_after(newest_, batch)).empty();)
      for (const v1::Job& job : jobs) {
        std::string text = fmt::format("{} {} {}", job.name(), job.owner(), job.study());
        for (const v1::Setting& setting : job.overrides())
          text += fmt::format(" {}={}", setting.key(), setting.value());
        newest_ = number_in(job.id());
        cards_[newest_] = {job.id(), lower_case(text), job.study()};
      }
    const std::map<std::int64_t, v1::JobState> states = store_.states();
    std::erase_if(cards_, [&](const auto& card) { return !states.contains(card.first); });
    for (auto& [number, card] : cards_) card.state = states.at(number);
    seen_changes_ = changes;
  }

  Store& store_;
  std::mutex mutex_;  ///< guards the members below
  std::map<std::int64_t, Card, std::greater<>> cards_;
  std::int64_t newest_ = 0;  ///< a job's number is never used again
  std::optional<std::uint64_t> seen_changes_;
};

Query query_of(const httplib::Request& request) {
  constexpr std::int64_t usual_size = 50;
  constexpr std::int64_t largest_size = 1000;
  const std::int64_t size = number_in(request.get_param_value("size"));
  Query query{.study = request.get_param_value("study"),
              .skip = number_in(request.get_param_value("skip")),
              .size = size == 0 ? usual_size : std::min(size, largest_size)};
  if (query.skip < 0 || size < 0) throw Refusal(grpc::INVALID_ARGUMENT, "skip and size cannot be negative");
  std::istringstream words(lower_case(request.get_param_value("search")));
  for (std::string word; words >> word;) query.words.push_back(word);
  return query;
}

Json page_of(Store& store, const std::vector<Entry>& entries, const Query& query) {
  Json page = Json::array();
  for (std::int64_t index = query.skip; index < std::ssize(entries) && index - query.skip < query.size; ++index) {
    const Entry& entry = entries[index];
    const std::vector<v1::Job> found = store.jobs_after(entry.job_number - 1, 1);
    if (found.empty() || number_in(found[0].id()) != entry.job_number) continue;  // deleted meanwhile
    Json described = {{"job", Json::parse(json_of(found[0]))}};
    for (const auto& [state, count] : entry.study_states) described["study"][state_name(state)] = count;
    page.push_back(std::move(described));
  }
  return page;
}

}  // namespace

void add_catalogue(httplib::Server& server, Backend& backend) {
  server.Get("/api/catalogue", [&backend, catalogue = std::make_shared<Catalogue>(backend.store)](
                                   const httplib::Request& request, httplib::Response& response) {
    reply(response, answer([&] {
            const Caller caller = backend.access.identify(request.get_header_value("Authorization"));
            const Query query = query_of(request);
            const std::vector<Entry> entries = catalogue->find(query);
            reply_json(response, Json{{"caller",
                                       {{"name", caller.name},
                                        {"may_write", caller.role != Role::read},
                                        {"may_change_all", caller.role == Role::admin}}},
                                      {"total", entries.size()},
                                      {"entries", page_of(backend.store, entries, query)}});
          }));
  });
}

}  // namespace amrc
