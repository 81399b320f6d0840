// Nearest neighbours by nanoflann, for bench/runner.ts. The compiler is given DIMS and NEIGHBORS.

#include <chrono>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <nanoflann.hpp>
#include <string>
#include <vector>

struct Points {
  std::vector<float> data;
  size_t kdtree_get_point_count() const { return data.size() / DIMS; }
  float kdtree_get_pt(size_t row, size_t axis) const { return data[row * DIMS + axis]; }
  template <class Box> bool kdtree_get_bbox(Box &) const { return false; }
};

struct Lists {
  std::vector<uint32_t> indices;
  std::vector<float> distances;
};

using Tree = nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, Points>, Points, DIMS, uint32_t>;
constexpr size_t LEAF_SIZE = 32;

Lists search(const Points &points) {
  const size_t count = points.kdtree_get_point_count();
  nanoflann::KDTreeSingleIndexAdaptorParams settings(LEAF_SIZE);
#if NANOFLANN_VERSION >= 0x150
  settings.n_thread_build = 0;
#endif
  const Tree tree(DIMS, points, settings);
  Lists lists{std::vector<uint32_t>(count * NEIGHBORS), std::vector<float>(count * NEIGHBORS)};
#pragma omp parallel for schedule(dynamic, 1024)
  for (size_t row = 0; row < count; row++) {
    // A point is its own first neighbour.
    uint32_t indices[NEIGHBORS + 1];
    float squares[NEIGHBORS + 1];
    tree.knnSearch(&points.data[row * DIMS], NEIGHBORS + 1, indices, squares);
    for (size_t place = 0; place < NEIGHBORS; place++) {
      lists.indices[row * NEIGHBORS + place] = indices[place + 1];
      lists.distances[row * NEIGHBORS + place] = std::sqrt(squares[place + 1]);
    }
  }
  return lists;
}

int main(int, char **words) {
  const std::filesystem::path pointsFile = words[1], folder = words[2];
  const size_t bytes = std::filesystem::file_size(pointsFile);
  Points points{std::vector<float>(bytes / sizeof(float))};
  std::ifstream(pointsFile, std::ios::binary).read(reinterpret_cast<char *>(points.data.data()), bytes);

  Lists lists;
  for (std::string command; std::getline(std::cin, command);) {
    const auto start = std::chrono::steady_clock::now();
    if (command == "run") {
      lists = {};
      lists = search(points);
    } else {
      std::ofstream file(folder / "distances", std::ios::binary);
      for (double distance : lists.distances) file.write(reinterpret_cast<char *>(&distance), sizeof distance);
    }
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    std::cout << "@done " << taken.count() << std::endl;
  }
}
