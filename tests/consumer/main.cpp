// Another project's use of the library. Usage: consumer POLICY_DIRECTORY NAME

#include <idngate/engine.hpp>

#include <iostream>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const auto today = std::chrono::floor<std::chrono::days>(std::chrono::system_clock::now());
  const idngate::v1::Engine engine(argv[1], today);
  const idngate::v1::Answer answer = engine.check({.name = argv[2], .at = today, .convert = true});
  std::cout << answer.name << ' ' << answer.epp_code << '\n';
}
