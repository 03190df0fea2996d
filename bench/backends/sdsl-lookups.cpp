// The peer of tasks/lookups.ts: sdsl-lite's csa_wt, as it comes but for the sample rate, given as -DRATE=N.
// Usage: sdsl-lookups TEXT LITERALS INDEX. The index is built if it is not there, with scratch files in this folder.
#include <chrono>
#include <cstdio>
#include <fstream>
#include <sdsl/suffix_arrays.hpp>
#include <string>
#include <vector>

const size_t EXTRACT_BYTES = 100;
const size_t EXTRACTS = 2000;

template <class Work> double microseconds(Work work) {
  const auto started = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double, std::micro>(std::chrono::steady_clock::now() - started).count();
}

int main(int, char** argv) {
  sdsl::csa_wt<sdsl::wt_huff<>, RATE, 2 * RATE> index;
  if (!sdsl::load_from_file(index, argv[3])) {
    sdsl::construct(index, argv[1], 1);
    sdsl::store_to_file(index, argv[3]);
  }
  std::vector<std::string> literals;
  std::ifstream lines(argv[2]);
  for (std::string line; std::getline(lines, line);) literals.push_back(line);

  size_t hits = 0;
  // Keeps the compiler from dropping the work.
  volatile size_t sink = 0;
  const double locate = microseconds([&] {
    for (const auto& literal : literals) hits += sdsl::locate(index, literal.begin(), literal.end()).size();
  });
  const double count = microseconds([&] {
    for (const auto& literal : literals) sink = sdsl::count(index, literal.begin(), literal.end());
  });
  const double extract = microseconds([&] {
    for (size_t round = 0, state = 1; round < EXTRACTS; round++) {
      state = state * 48271 % 2147483647;
      const size_t from = state % (index.size() - 1 - EXTRACT_BYTES);
      sink = sdsl::extract(index, from, from + EXTRACT_BYTES - 1)[0];
    }
  });
  std::printf("{\"hits\":%zu,\"count\":%f,\"locate\":%f,\"extract\":%f}\n", hits, count / literals.size(),
              locate / hits, extract / EXTRACTS);
}
