#include "service/epp/frame.hpp"

#include "core/base/diagnostics.hpp"
#include "core/base/text.hpp"
#include "core/base/unicode.hpp"
#include "core/base/xml.hpp"

namespace idngate::epp {
namespace {

using xml::Element;

constexpr std::size_t max_names = 1000;

class FrameError : public std::runtime_error {
 public:
  FrameError(int result, const std::string& cause) : std::runtime_error(cause), code(result) {}
  int code;
};

/// XML Schema's `token`: white space is dropped at the ends and collapsed inside.
std::string token(const Element& element) {
  if (!element.children.empty()) throw FrameError(2001, concat('<', element.name, "> must hold only text"));
  const std::string_view text = trim(element.text);
  return std::ranges::any_of(text, is_space) ? join(split_words(text), " ") : std::string(text);
}

std::size_t length_of(std::string_view utf8) { return is_ascii(utf8) ? utf8.size() : from_utf8(utf8).size(); }

class FrameReader {
 public:
  explicit FrameReader(Command& command) : command_(command) {}

  void read(const Element& root) {
    const auto* spaces = std::ranges::find(frame_namespaces, root.space, &Namespaces::epp);
    if (root.name != "epp" || spaces == frame_namespaces.end())
      throw FrameError(2001, "The frame does not begin with <epp> in EPP's namespace");
    command_.spaces = *spaces;
    if (root.children.size() != 1 || root.children[0].space != root.space)
      throw FrameError(2001, "<epp> must hold exactly one of EPP's elements");
    if (root.children[0].name != "command") refuse_command();

    // The transaction id comes last in a frame, and must come back with any fault.
    const std::vector<Element>& parts = root.children[0].children;
    for (const Element& part : parts) {
      if (part.name == "clTRID" && part.space == root.space) read_transaction(part);
    }
    const auto is_verb = [&](const Element& part) {
      return part.space != root.space || (part.name != "clTRID" && part.name != "extension");
    };
    if (std::ranges::count_if(parts, is_verb) != 1)
      throw FrameError(2001, "<command> must hold exactly one command");
    read_verb(*std::ranges::find_if(parts, is_verb));
    for (const Element& part : parts) {
      if (part.name == "extension") read_extensions(part);
    }
  }

 private:
  [[noreturn]] static void refuse_command() {
    throw FrameError(2101, "Only domain:create and domain:check are answered");
  }

  // An id that the schema forbids is left out, so that the response stays valid.
  void read_transaction(const Element& element) {
    const std::string id = token(element);
    if (length_of(id) >= 3 && length_of(id) <= 64) command_.client_transaction = id;
  }

  void read_verb(const Element& verb) {
    if (verb.space != command_.spaces.epp || (verb.name != "create" && verb.name != "check"))
      refuse_command();
    if (verb.children.size() != 1)
      throw FrameError(2001, concat('<', verb.name, "> must hold exactly one element"));
    const Element& object = verb.children[0];
    if (object.space != command_.spaces.domain) refuse_command();
    if (object.name != verb.name)
      throw FrameError(2001, concat('<', verb.name, "> must hold domain:", verb.name));

    command_.is_create = verb.name == "create";
    for (const Element& field : object.children) {
      if (field.space != object.space) continue;
      if (field.name == "name") command_.names.push_back(token(field));
      if (field.name == "registrant") command_.registrant = token(field);
    }
    const std::vector<std::string>& names = command_.names;
    if (names.empty()) throw FrameError(2001, "The command has no domain:name");
    if (command_.is_create && names.size() > 1) throw FrameError(2001, "domain:create takes one domain:name");
    if (names.size() > max_names)
      throw FrameError(2306, concat("A frame holds at most ", max_names, " names"));
    // <domain:chkData> could not give such a name back.
    if (!command_.is_create && std::ranges::any_of(names, [](const std::string& name) {
          return name.empty() || length_of(name) > 255;
        })) {
      throw FrameError(2001, "A domain:name must have 1 to 255 characters");
    }
  }

  void read_extensions(const Element& parent) {
    for (const Element& element : parent.children) {
      path_.push_back(&element);
      for (const DialectElement& known : dialect_elements) {
        if (is_at(known)) take(known.meaning, element);
      }
      read_extensions(element);
      path_.pop_back();
    }
  }

  bool is_at(const DialectElement& known) const {
    std::string_view rest = known.path;
    for (auto element = path_.rbegin(); element != path_.rend() && rest != "*"; ++element) {
      const std::size_t slash = rest.rfind('/');
      if ((*element)->space != known.space || (*element)->name != rest.substr(slash + 1)) return false;
      rest = rest.substr(0, slash == std::string_view::npos ? 0 : slash);
    }
    return rest.empty() || rest == "*";
  }

  void take(Meaning meaning, const Element& element) {
    switch (meaning) {
      case Meaning::tag:
        return take_tag(token(element));
      case Meaning::tag_in_pairs:
        for (const std::string_view pair : split_words(element.text)) {
          constexpr std::string_view key = "IDNLang=";
          if (starts_ignoring_case(pair, key)) take_tag(pair.substr(key.size()));
        }
        return;
      case Meaning::unicode_name:
        if (command_.unicode_name.value_or(token(element)) != token(element))
          throw FrameError(2306, "The frame gives two different Unicode names");
        if (command_.is_create) command_.unicode_name = token(element);
        return;
      case Meaning::variant:
        if (command_.requested_variants.size() == max_names)
          throw FrameError(2306, concat("A frame holds at most ", max_names, " variants"));
        if (command_.is_create) command_.requested_variants.push_back(token(element));
        return;
    }
  }

  void take_tag(std::string_view tag) {
    if (command_.tag.empty()) command_.tag = tag;
    if (!tag.empty() && !equal_ignoring_case(command_.tag, tag)) {
      throw FrameError(
          2306, concat("The frame gives two language tags, ", quote(command_.tag), " and ", quote(tag)));
    }
  }

  Command& command_;
  std::vector<const Element*> path_;
};

}  // namespace

Command read_frame(std::string_view bytes) {
  Command command;
  try {
    FrameReader(command).read(xml::Document(bytes, {}).root());
  } catch (const InputError& error) {
    command.fault = {2001, concat("Line ", error.line(), ": ", error.what())};
  } catch (const FrameError& error) {
    command.fault = {error.code, error.what()};
  }
  return command;
}

}  // namespace idngate::epp
