#include "mesh/bisection.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace amrc {
namespace {

using Edge = std::array<int, 2>;

template <std::size_t N>
auto edges_of(const std::array<int, N>& nodes) {
  std::array<Edge, N*(N - 1) / 2> edges{};
  std::size_t next = 0;
  for (std::size_t a = 0; a < N; ++a)
    for (std::size_t b = a + 1; b < N; ++b) edges[next++] = {nodes[a], nodes[b]};
  return edges;
}

/// One pass: mark edges, close the marks, split the cells.
template <std::size_t Dim>
class Bisection {
 public:
  explicit Bisection(Mesh<Dim>& mesh) : mesh_(mesh), at_mark_(mesh.points.size(), 0) {}

  void mark_all(const Cell<Dim>& cell) {
    for (const Edge& edge : edges_of(cell)) mark(edge);
  }

  /// Marks the longest edge of every triangle that has a marked edge, which bounds the angles. Collective.
  void close() {
    std::size_t before = 0;
    do {
      do {
        before = midpoints_.size();
        for (const Cell<Dim>& cell : mesh_.cells) close_cell(cell);
      } while (midpoints_.size() > before);
      share_marks();
    } while (mesh_.comm().any(midpoints_.size() > before));
  }

  /// Replaces the cells by their children. Their numbers go into their codes from that bit up, so that the dissection
  /// goes on within a base cell. The halo is out of date afterwards.
  void split(int lowest_bit) {
    const std::vector<DissectionCode> codes = std::exchange(mesh_.codes, {});
    const std::vector<Cell<Dim>> cells = std::exchange(mesh_.cells, {});
    const std::vector<int> parents = std::exchange(mesh_.parents, {});
    const std::vector<std::uint8_t> levels = std::exchange(mesh_.levels, {});
    mesh_.ancestry.firsts.push_back(static_cast<int>(mesh_.points.size()));
    mesh_.cells.reserve(cells.size() + 2 * Dim * midpoints_.size());
    std::vector<Edge> marked;
    for (std::size_t c = 0; c < cells.size(); ++c) {
      marked.clear();
      for (const Edge& edge : edges_of(cells[c]))
        if (is_marked(edge)) marked.push_back(edge);
      const bool whole = marked.size() == Dim * (Dim + 1) / 2;
      if (Dim == 2 && whole) {
        quarter(cells[c]);
      } else {
        std::ranges::sort(marked, std::greater(), [&](const Edge& edge) { return rank(edge); });
        bisect(cells[c], marked);
      }
      for (DissectionCode child = 0; mesh_.codes.size() < mesh_.cells.size(); ++child)
        mesh_.codes.push_back(codes[c] | child << lowest_bit);
      mesh_.parents.resize(mesh_.cells.size(), parents[c]);
      mesh_.levels.resize(mesh_.cells.size(), levels[c] + (whole ? 1 : 0));
    }
  }

 private:
  static std::uint64_t id(const Edge& edge) {
    const auto [low, high] = std::minmax(edge[0], edge[1]);
    return (static_cast<std::uint64_t>(low) << 32U) | static_cast<std::uint64_t>(high);
  }

  void mark(const Edge& edge) {
    midpoints_.try_emplace(id(edge), -1);
    at_mark_[edge[0]] = at_mark_[edge[1]] = 1;
  }

  [[nodiscard]] bool is_marked(const Edge& edge) const {
    return at_mark_[edge[0]] != 0 && at_mark_[edge[1]] != 0 && midpoints_.contains(id(edge));
  }

  /// Longer edges come first. Lengths that differ by rounding alone tie, and a tie goes by a hash of the keys: by the
  /// keys themselves, the closure would run across a whole regular mesh.
  [[nodiscard]] std::pair<float, std::uint64_t> rank(const Edge& edge) const {
    return {static_cast<float>(norm(mesh_.points[edge[0]] - mesh_.points[edge[1]])),
            mesh_.keys[edge[0]].hash() + mesh_.keys[edge[1]].hash()};
  }

  void close_cell(const Cell<Dim>& cell) {
    int touching = 0;
    for (const int node : cell) touching += at_mark_[node];
    if (touching < 2) return;
    if constexpr (Dim == 2) {
      close_triangle(cell);
    } else {
      for (std::size_t opposite = 0; opposite <= Dim; ++opposite) close_triangle(facet_of(cell, opposite));
    }
  }

  void close_triangle(const std::array<int, 3>& triangle) {
    const std::array<Edge, 3> edges = edges_of(triangle);
    const auto marked = std::ranges::count_if(edges, [&](const Edge& edge) { return is_marked(edge); });
    if (marked == 1 || marked == 2) mark(std::ranges::max(edges, {}, [&](const Edge& edge) { return rank(edge); }));
  }

  /// An edge travels as two positions in the list of nodes shared with a neighbour. If the neighbour has no such edge,
  /// its mark does no harm.
  void share_marks() {
    const Halo& halo = mesh_.halo;
    std::vector<std::vector<Edge>> outgoing(halo.ranks.size());
    for (std::size_t n = 0; n < halo.ranks.size(); ++n) {
      std::vector<int> position(mesh_.points.size(), -1);
      for (std::size_t i = 0; i < halo.nodes[n].size(); ++i) position[halo.nodes[n][i]] = static_cast<int>(i);
      for (const auto& entry : midpoints_) {
        const Edge shared = {position[entry.first >> 32U], position[entry.first & 0xffffffffU]};
        if (shared[0] >= 0 && shared[1] >= 0) outgoing[n].push_back(shared);
      }
    }
    const std::vector<std::vector<Edge>> incoming = halo.comm.exchange(halo.ranks, outgoing);
    for (std::size_t n = 0; n < incoming.size(); ++n)
      for (const Edge& shared : incoming[n]) mark(at_nodes(halo.nodes[n], shared));
  }

  int midpoint(const Edge& edge) {
    int& node = midpoints_.at(id(edge));
    if (node < 0) {
      node = static_cast<int>(mesh_.points.size());
      mesh_.ancestry.sources.push_back({edge[0], edge[1], Ancestry::none});
      mesh_.points.push_back(0.5 * (mesh_.points[edge[0]] + mesh_.points[edge[1]]));
      mesh_.keys.push_back(NodeKey<Dim>::midpoint(mesh_.keys[edge[0]], mesh_.keys[edge[1]]));
    }
    return node;
  }

  /// Four similar triangles.
  void quarter(const Cell<Dim>& cell) {
    const int ab = midpoint({cell[0], cell[1]});
    const int bc = midpoint({cell[1], cell[2]});
    const int ca = midpoint({cell[2], cell[0]});
    mesh_.cells.insert(mesh_.cells.end(), {{cell[0], ab, ca}, {ab, bc, ca}, {ab, cell[1], bc}, {ca, bc, cell[2]}});
  }

  /// Halves along the edges in turn. All cells order their edges alike, so two of them divide a common face alike.
  void bisect(const Cell<Dim>& cell, std::span<const Edge> edges) {
    if (edges.empty()) return mesh_.cells.push_back(cell);
    const Edge& edge = edges.front();
    if (std::ranges::count(cell, edge[0]) + std::ranges::count(cell, edge[1]) < 2)
      return bisect(cell, edges.subspan(1));
    for (const int end : edge) {
      Cell<Dim> half = cell;
      std::ranges::replace(half, end, midpoint(edge));
      bisect(half, edges.subspan(1));
    }
  }

  Mesh<Dim>& mesh_;
  std::vector<std::uint8_t> at_mark_;
  std::unordered_map<std::uint64_t, int> midpoints_;  ///< per marked edge; -1 until the node is made
};

template <std::size_t Dim>
bool meets(const Window<Dim>& window, const Corners<Dim>& corners, bool is_last) {
  const Ball<Dim> ball(corners);
  return window(ball.centre, ball.radius, is_last);
}

}  // namespace

template <std::size_t Dim>
Mesh<Dim> refine(const BaseMesh<Dim>& base, const Partition& partition, const Communicator& comm,
                 std::span<const std::uint8_t> levels, const Window<Dim>& window) {
  Mesh<Dim> mesh = distribute(base, partition, comm);
  const int passes = std::ranges::max(levels);
  for (int pass = 0; pass < passes; ++pass) {
    Bisection<Dim> bisection(mesh);
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      if (mesh.levels[c] == pass && pass < levels[mesh.parents[c]] &&
          meets(window, mesh.corners(c), pass + 1 == levels[mesh.parents[c]]))
        bisection.mark_all(mesh.cells[c]);
    bisection.close();
    bisection.split(child_code_bits - int{Dim} * (pass + 1));
    mesh.halo = find_halo(mesh.keys, base, partition, comm);
  }
  return mesh;
}

template Mesh<2> refine(const BaseMesh<2>&, const Partition&, const Communicator&, std::span<const std::uint8_t>,
                        const Window<2>&);
template Mesh<3> refine(const BaseMesh<3>&, const Partition&, const Communicator&, std::span<const std::uint8_t>,
                        const Window<3>&);

}  // namespace amrc
