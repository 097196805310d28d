#include "linear/aggregation.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>

namespace amrc {
namespace {

constexpr int unassigned = -1;

/// The aggregates that a site moves with, each named by the site that is its root.
struct Shares {
  static constexpr std::size_t most = 4;  // more would make the coarse matrix denser, and no better
  std::array<std::int64_t, most> roots{unassigned, unassigned, unassigned, unassigned};
  std::array<float, most> weights{};
};

/// The strong links between sites.
class SiteGraph {
 public:
  struct Link {
    int site;
    float strength;
  };

  SiteGraph(const Level& level, int nodes_per_site) : starts_(level.size() / nodes_per_site + 2, 0) {
    constexpr double least_strength = 0.02;  // of the diagonals; a link within a regular mesh has about 0.1
    const BlockMatrix& a = level.matrix;
    std::vector<double> roots;
    for (const Matrix<3>& block : level.whole_diagonal()) roots.push_back(std::sqrt(size_of(block)));
    std::vector<std::pair<int, Link>> found;
    for (int row = 0; row < a.size(); row += nodes_per_site)
      for (int k = a.starts[row] + 1; k < a.starts[row + 1]; ++k)
        if (const int column = a.columns[k]; column % nodes_per_site == 0)
          if (const double link = size_of(a.blocks[k]); link > least_strength * roots[row] * roots[column]) {
            found.push_back(
                {row / nodes_per_site, {column / nodes_per_site, static_cast<float>(link / roots[row] / roots[row])}});
            found.push_back({column / nodes_per_site,
                             {row / nodes_per_site, static_cast<float>(link / roots[column] / roots[column])}});
          }
    for (const auto& entry : found) ++starts_[entry.first + 2];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    links_.resize(found.size());
    for (const auto& [site, link] : found) links_[starts_[site + 1]++] = link;
  }

  [[nodiscard]] std::span<const Link> of(int site) const {
    return std::span(links_).subspan(starts_[site], starts_[site + 1] - starts_[site]);
  }

 private:
  std::vector<int> starts_;
  std::vector<Link> links_;
};

/// Per site: 0 if it is this rank's alone, and else a number for the set of ranks that share it.
std::vector<int> find_kinds(const Halo& halo) {
  std::vector<int> kinds(halo.owned.size(), 0);
  int next = 1;
  for (const std::vector<int>& shared : halo.nodes) {
    std::map<int, int> with_this_rank;
    for (const int site : shared) kinds[site] = with_this_rank.try_emplace(kinds[site], next++).first->second;
  }
  return kinds;
}

/// Aggregates sites of one kind only, so that all ranks that have a site have its root.
class Aggregator {
 public:
  Aggregator(const SiteGraph& graph, const Halo& halo)
      : graph_(graph), kinds_(find_kinds(halo)), roots_(kinds_.size(), unassigned) {}

  /// Gives each site for which `chosen` holds a root, unless it is this rank's alone and has no link.
  void assign(const std::function<bool(int site)>& chosen) {
    std::vector<int> left;
    for (int site = 0; site < std::ssize(roots_); ++site) {
      if (!chosen(site) || roots_[site] != unassigned || (kinds_[site] == 0 && graph_.of(site).empty())) continue;
      const auto is_taken = [&](const SiteGraph::Link& link) {
        return kinds_[link.site] == kinds_[site] && roots_[link.site] != unassigned;
      };
      if (std::ranges::any_of(graph_.of(site), is_taken)) {
        left.push_back(site);
        continue;
      }
      roots_[site] = site;
      for (const SiteGraph::Link& link : graph_.of(site))
        if (kinds_[link.site] == kinds_[site]) roots_[link.site] = site;
    }
    std::erase_if(left, [&](int site) { return roots_[site] != unassigned; });
    std::vector<int> joined(left.size());
    std::ranges::transform(left, joined.begin(), [&](int site) { return static_cast<int>(shares_of(site).roots[0]); });
    for (std::size_t i = 0; i < left.size(); ++i) roots_[left[i]] = joined[i];
  }

  /// One step of Jacobi's method on the aggregates' indicator functions, with the largest share first.
  [[nodiscard]] Shares shares_of(int site) {
    constexpr float own_share = 0.5;    // of the links' sum
    constexpr float least_share = 0.1;  // of the largest
    sums_.clear();
    const auto add = [&](int root, float weight) {
      const auto known = std::ranges::find(sums_, root, &SiteGraph::Link::site);
      (known == sums_.end() ? sums_.emplace_back(SiteGraph::Link{root, 0}) : *known).strength += weight;
    };
    float total = 0;
    for (const SiteGraph::Link& link : graph_.of(site))
      if (roots_[link.site] != unassigned && (kinds_[site] == 0 || kinds_[link.site] == kinds_[site])) {
        add(roots_[link.site], link.strength);
        total += link.strength;
      }
    if (roots_[site] != unassigned) add(roots_[site], total > 0 ? own_share * total : 1);
    std::ranges::sort(sums_, std::greater(), &SiteGraph::Link::strength);
    std::size_t count = 0;
    for (total = 0; count < std::min(sums_.size(), Shares::most); total += sums_[count++].strength)
      if (sums_[count].strength < least_share * sums_[0].strength) break;
    Shares shares;
    for (std::size_t k = 0; k < count; ++k) {
      shares.roots[k] = sums_[k].site;
      shares.weights[k] = sums_[k].strength / total;
    }
    return shares;
  }

  [[nodiscard]] std::vector<int>& roots() { return roots_; }

 private:
  const SiteGraph& graph_;
  std::vector<int> kinds_;
  std::vector<int> roots_;
  std::vector<SiteGraph::Link> sums_;
};

/// The owner of a shared site decides its shares, and tells the other ranks. Collective.
std::vector<Shares> find_shares(const SiteGraph& graph, const Halo& halo, int first_shared) {
  const auto count = static_cast<int>(halo.owned.size());
  Aggregator aggregator(graph, halo);
  std::vector<Shares> shares(count);
  aggregator.assign([&](int site) { return site >= first_shared && halo.owned[site] != 0; });
  const std::vector<std::int64_t> names =
      halo.number([&](std::size_t site) { return static_cast<int>(site) >= first_shared; });
  std::map<std::int64_t, int> named = {{unassigned, unassigned}};
  for (int site = first_shared; site < count; ++site) {
    named[names[site]] = site;
    if (halo.owned[site] != 0) shares[site] = aggregator.shares_of(site);
    for (std::int64_t& root : shares[site].roots) root = root == unassigned ? root : names[root];
  }
  halo.spread(shares);
  for (int site = first_shared; site < count; ++site) {
    for (std::int64_t& root : shares[site].roots) root = named.at(root);
    aggregator.roots()[site] = static_cast<int>(shares[site].roots[0]);
  }
  aggregator.assign([&](int site) { return site < first_shared; });
  for (int site = 0; site < first_shared; ++site) shares[site] = aggregator.shares_of(site);
  return shares;
}

/// The halo of both nodes of each site.
Halo doubled(const Halo& sites) {
  Halo halo{.comm = sites.comm, .ranks = sites.ranks};
  for (const std::uint8_t owned : sites.owned) halo.owned.insert(halo.owned.end(), {owned, owned});
  for (const std::vector<int>& shared : sites.nodes) {
    std::vector<int>& nodes = halo.nodes.emplace_back();
    for (const int site : shared) nodes.insert(nodes.end(), {2 * site, 2 * site + 1});
  }
  return halo;
}

}  // namespace

Aggregates aggregate(const Level& fine, const std::vector<Vector<3>>& sites) {
  const int nodes_per_site = fine.size() > std::ssize(sites) ? 2 : 1;
  std::vector<int> site_of(fine.size(), -1);
  for (int node = 0; node < fine.size(); node += nodes_per_site) site_of[node] = node / nodes_per_site;
  const Halo halo = halo_of(fine.halo, site_of);
  const int first_shared = fine.first_shared / nodes_per_site;
  const std::vector<Shares> shares = find_shares(SiteGraph(fine, nodes_per_site), halo, first_shared);

  Aggregates coarse;
  std::vector<int> numbers(sites.size(), -1);
  for (const Shares& each : shares)
    for (const std::int64_t root : each.roots)
      if (root != unassigned) numbers[root] = 0;
  for (int site = 0; site < std::ssize(sites); ++site) {
    if (numbers[site] < 0) continue;
    numbers[site] = static_cast<int>(coarse.centres.size());
    coarse.centres.push_back(sites[site]);
    if (site < first_shared) coarse.level.first_shared += 2;
  }
  coarse.level.halo = doubled(halo_of(halo, numbers));

  Interpolation& p = coarse.interpolation;
  p.coarse_count = coarse.level.size();
  for (int node = 0; node < fine.size(); ++node, p.end_row()) {
    const int site = node / nodes_per_site;
    const int is_rotation = node % nodes_per_site;
    for (std::size_t k = 0; k < Shares::most && shares[site].roots[k] != unassigned; ++k) {
      const std::int64_t root = shares[site].roots[k];
      const float weight = shares[site].weights[k];
      p.links.push_back({2 * numbers[root] + is_rotation, weight});
      if (is_rotation != 0 || root == site) continue;
      const Vector<3> arm = weight * (sites[site] - sites[root]);
      p.links.push_back({2 * numbers[root] + 1,
                         0,
                         {static_cast<float>(arm[0]), static_cast<float>(arm[1]), static_cast<float>(arm[2])}});
    }
  }
  return coarse;
}

}  // namespace amrc
