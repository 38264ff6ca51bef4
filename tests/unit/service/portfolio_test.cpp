#include <sstream>

#include "service/portfolio/csv.hpp"
#include "service/portfolio/reader.hpp"
#include "service/portfolio/seen_names.hpp"
#include "tests/unit/support.hpp"

namespace idngate::test {
namespace {

/// "name/tag name/tag", or the error with its line.
std::string names_in(const std::string& bytes, const portfolio::ReadOptions& options = {}) {
  try {
    std::istringstream input(bytes);
    std::vector<std::string> names;
    for (const portfolio::Record& record : portfolio::Reader(input, options).read(100'000))
      names.push_back(concat(record.name, '/', record.tag));
    return join(names, " ");
  } catch (const InputError& error) {
    return concat(error.line(), ": ", error.what());
  }
}

}  // namespace

TEST_CASE("a portfolio reads the same however a spreadsheet saves it") {
  const std::string with_title =
      "Domains, all of them;;\nAs of 1.2.2024;;\n\nName;LANG;Domain\nAda;no; ü.tel \n\"B; \"\"C\"\"\n "
      "D\";;\"b.tel\"";
  for (const std::string file :
       {"name,tag\nü.tel,no\nb.tel,", "\uFEFFDomain Name;Language\r\nü.tel;no\r\n;\r\nb.tel;\r\n",
        "ü.tel\tno\rb.tel", "sep=|\nü.tel|no\nb.tel", with_title.c_str(),
        "Domains,\ndomain,tag\nü.tel,no\ndomain,tag\nb.tel,", "# a note, with commas, here\nü.tel,no\nb.tel",
        "name,tag,note\nü.tel,no,caf\xE9\nb.tel"}) {
    CHECK_MESSAGE(names_in(file) == "ü.tel/no b.tel/", file);
  }
  CHECK(names_in("My list\nDomain\na.tel\nb.tel") == "a.tel/ b.tel/");
  CHECK(names_in("name\na|b.tel\nc.tel,d\ne.tel\nf.tel") == "a|b.tel/ c.tel,d/ e.tel/ f.tel/");
  CHECK(names_in("Domains\na.tel;no\nb.tel;is") == "a.tel/no b.tel/is");
  CHECK(names_in("domain\na", {.zone = "tel"}) == "domain.tel/ a.tel/");
  CHECK(names_in("id;Navn;Språk\n1;a.tel;no", {.name_column = "navn", .tag_column = "Språk"}) == "a.tel/no");
  CHECK(names_in("id;Navn;x\n1;a.tel;no", {.name_column = "2", .tag_column = "3"}) == "a.tel/no");
  CHECK(names_in("1;a.tel;no", {.name_column = "2"}) == "a.tel/");
  CHECK(names_in("\xBF.pl", {.encoding = "windows-1250"}) == "ż.pl/");
}

TEST_CASE("a portfolio that cannot be told is refused with the cause") {
  CHECK(names_in("a.pl\n\xBF.pl").starts_with("2: this line is not UTF-8"));
  CHECK(names_in("id;Navn;x\n1;a.tel;no").starts_with("1: cannot tell which column"));
  CHECK(names_in("name,tag\na.tel,no", {.tag_column = "sprog"}) == "1: the header has no column \"sprog\"");
  CHECK(names_in("name\n\"a.tel\nb.tel") == "2: a quote that opens here is never closed");
  CHECK(names_in("name\na.tel", {.wants_holders = true})
            .starts_with("1: the header must name the columns registrar"));
  CHECK(names_in("PK\3\4....").starts_with("0: this is a workbook"));
  CHECK(names_in(std::string(2 << 20, 'a')) == "1: this line is longer than 1 MiB");
}

TEST_CASE("lines keep their numbers across the pieces of a long file") {
  for (const std::size_t shift : {0U, 1U, 2U, 3U, 4U, 5U}) {
    std::string file = std::string(shift, ' ');
    for (int i = 0; i < 30'000; ++i) file += "a.pl\r\n";
    CHECK(names_in(file + "\xFF").starts_with("30001: "));
  }
}

TEST_CASE("a zone file gives each delegated name once") {
  CHECK(names_in(R"($TTL 1h
$ORIGIN Tel.
@ IN SOA ns.nic.tel. hostmaster ( 1 ; serial (
    2 3 4 5 )
  NS ns.nic
XN--TDA 300 IN NS ns1.example.
        IN 1d ns ns2.example.
ns.nic A 192.0.2.1
text TXT "a ; ( NS"
b.tel. NS ns1.example.
xn--tda NS ns3.example.
$ORIGIN co
c DS 1 2 3 AB
	NS (
  ns1.example. )
)") == "xn--tda.tel/ b.tel/ c.co.tel/");
  CHECK(names_in("a IN NS ns1.example.", {.zone = "tel."}) == "a.tel/");
  CHECK(names_in("a IN NS ns1.example.").starts_with("1: this name is relative"));
  CHECK(names_in("$ORIGIN tel.\n$INCLUDE more").starts_with("2: \"$include\" is not supported"));
  for (const std::string record : {"a IN\u00A0NS x.", "a IN NS\u00A0x.", "a\u00A0NS\u00A0x.", "a 300 IN"})
    CHECK(names_in("$ORIGIN tel.\n \n; note\n" + record).starts_with("4: this record has no type"));
  CHECK(names_in("$ORIGIN tel.\na NS ( x.").starts_with("2: the parentheses"));
}

TEST_CASE("seen names are remembered past what fits in memory") {
  portfolio::SeenNames seen(2);
  for (const bool is_new : {true, false}) {
    for (const char* name : {"a", "b", "c", "d"}) CHECK(seen.insert(name) == is_new);
  }
}

TEST_CASE("a written cell is no formula, and reads back as it was") {
  std::string row;
  portfolio::append_row(row, {"=1+1", "-a", "'@x", "a;=b", "q\"", "plain"});
  CHECK(row == "'=1+1,'-a,''@x,\"a;=b\",\"q\"\"\",plain\n");
  std::vector<std::string> cells;
  portfolio::split_row(row, ',', cells);
  for (std::string& cell : cells) cell = std::string(portfolio::without_guard(cell));
  CHECK(join(cells, " ") == "=1+1 -a '@x a;=b q\" plain");
}

}  // namespace idngate::test
