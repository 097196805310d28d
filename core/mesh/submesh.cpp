#include "mesh/submesh.hpp"

#include <unordered_map>

namespace amrc {

template <std::size_t Dim>
Submesh<Dim>::Submesh(const Mesh<Dim>& whole, const std::vector<std::uint8_t>& chosen_cells,
                      const Nodes<Dim>* more_nodes)
    : comm_(whole.comm()) {
  const Nodes<Dim>& all = more_nodes ? *more_nodes : whole;
  for (int cell = 0; cell < static_cast<int>(whole.cells.size()); ++cell)
    if (chosen_cells[cell] != 0) cells_.push_back(cell);

  std::vector<std::uint8_t> travels(all.keys.size(), 0);
  std::unordered_map<NodeKey<Dim>, int, typename NodeKey<Dim>::Hash> numbers;
  const auto number = [&](const NodeKey<Dim>& key) { return numbers.try_emplace(key, numbers.size()).first->second; };
  const auto collect_cells = [&](const Nodes<Dim>& mesh) {
    std::vector<std::array<NodeKey<Dim>, Dim + 1>> cell_keys;
    for (const int cell : cells_) {
      cell_keys.push_back(at_nodes(mesh.keys, mesh.cells[cell]));
      for (const int node : mesh.cells[cell]) travels[node] = 1;
    }
    std::vector<Cell<Dim>> cells;
    for (const auto& part : comm_.gather(cell_keys))
      for (const auto& keys : part) std::ranges::transform(keys, cells.emplace_back().begin(), number);
    return cells;
  };
  mesh_.cells = collect_cells(whole);
  const std::size_t own_count = numbers.size();
  if (more_nodes) collect_cells(*more_nodes);
  inner_count_ = numbers.size();

  for (const std::vector<int>& shared : all.halo.nodes)
    for (const int node : shared) travels[node] = 1;
  std::vector<NodeKey<Dim>> node_keys;
  for (int node = 0; node < static_cast<int>(travels.size()); ++node) {
    if (travels[node] == 0) continue;
    nodes_.push_back(node);
    node_keys.push_back(all.keys[node]);
  }
  for (const std::vector<NodeKey<Dim>>& keys : comm_.gather(node_keys))
    std::ranges::transform(keys, std::back_inserter(collected_.emplace_back()), number);
  node_count_ = numbers.size();

  mesh_.points = gather(all.points);
  mesh_.keys = gather(all.keys);
  mesh_.points.resize(own_count);
  mesh_.keys.resize(own_count);
  mesh_.halo.owned.assign(own_count, 1);
  mesh_.parents = gather_cells(whole.parents);
  mesh_.levels = gather_cells(whole.levels);
  mesh_.codes = gather_cells(whole.codes);
}

template <std::size_t Dim>
void Submesh<Dim>::scatter(const std::vector<double>& all, std::size_t block, std::vector<double>& values) const {
  std::vector<std::vector<double>> parts(collected_.size());
  for (std::size_t rank = 0; rank < parts.size(); ++rank)
    for (const int node : collected_[rank])
      for (std::size_t i = 0; i < block; ++i) parts[rank].push_back(all[node * block + i]);
  const std::vector<double> own = comm_.scatter(std::move(parts));
  for (std::size_t entry = 0; entry < nodes_.size(); ++entry)
    std::copy_n(&own[entry * block], block, &values[nodes_[entry] * block]);
}

template class Submesh<2>;
template class Submesh<3>;

}  // namespace amrc
