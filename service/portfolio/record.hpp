#pragma once

#include <string>

namespace idngate::portfolio {

/// One name of a registry's portfolio, as its file gives it. What the file lacks is empty.
struct Record {
  std::size_t line = 0;
  std::string name;
  std::string tag;
  std::string registrar;
  std::string registrant;
  std::string bundle;
  std::string role;
};

}  // namespace idngate::portfolio
