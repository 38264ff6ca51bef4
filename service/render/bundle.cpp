#include "service/render/bundle.hpp"

#include "core/base/unicode.hpp"

namespace idngate::render {
namespace {

using namespace idngate::bundle;

void time_field(json::Writer& out, std::string_view name, Time time) {
  out.nullable(name, time != 0 ? format_time(time) : "");
}

void holder(json::Writer& out, const HeldName& name) {
  out.nullable("tag", name.tag);
  out.field("registrar", name.holder.registrar);
  out.nullable("registrant", name.holder.registrant);
}

struct RdapGroup {
  std::vector<std::string_view> relation;
  std::string_view table;

  bool operator<(const RdapGroup& other) const {
    return std::tie(relation, table) < std::tie(other.relation, other.table);
  }
};

}  // namespace

void bundle(json::Writer& out, const Bundle& bundle) {
  const HeldName& input = bundle.at(0);
  out.field("name", input.name());
  holder(out, input);
  out.key("allocated").array(bundle, [&](const HeldName& name) { out.value(name.name()); });
  time_field(out, "created", input.created);
  time_field(out, "updated", input.updated);
  out.field("etag", entity_tag(bundle));
  out.field("prepared", input.is_prepared);
  out.key("names").objects(bundle, [&](const HeldName& name) {
    out.field("name", name.name());
    out.field("unicode", in_unicode(name.name()));
    out.field("role", word_for(name.role, role_words));
    holder(out, name);
  });
}

void moves(json::Writer& out, std::span<const Move> moves) {
  out.key("moves").objects(moves, [&](const Move& move) {
    out.field("name", move.name);
    out.field("registrar", move.holder.registrar);
    if (!move.holder.registrant.empty()) out.field("registrant", move.holder.registrant);
  });
}

std::string entity_tag(const Bundle& bundle) {
  return concat('"', bundle.at(0).version, '-', bundle.at(0).updated, '"');
}

void history(json::Writer& out, const Changes& changes) {
  out.key("events").objects(changes, [&](const Change& change) {
    time_field(out, "at", change.name.updated);
    out.field("action", word_for(change.action, action_words));
    out.field("name", change.name.name());
    out.field("unicode", in_unicode(change.name.name()));
    out.field("role", word_for(change.name.role, role_words));
    holder(out, change.name);
    out.nullable("by", change.origin.author);
    out.nullable("request_id", change.origin.request_id);
    if (!change.lifted.empty()) out.key("allow").array(split(change.lifted, ','));
  });
}

void rdap(json::Writer& out, const Bundle& bundle, std::string_view asked_name,
          const std::vector<table::ListedVariant>& available, std::string_view key) {
  std::map<RdapGroup, std::vector<std::string>> groups;
  for (const HeldName& name : bundle) {
    if (name.name() == asked_name) continue;
    RdapGroup group{{"registered"}, name.tag};
    if (name.role == Role::activated) group.relation.emplace_back("conjoined");
    groups[group].push_back(name.name());
  }
  for (const table::ListedVariant& variant : available) {
    const std::string name = concat(variant.a_label, '.', bundle[0].zone);
    if (name != asked_name)
      groups[{{"unregistered", "registration restricted"}, bundle[0].tag}].push_back(name);
  }
  out.key(key).objects(groups, [&](const auto& group) {
    out.key("relation").array(group.first.relation);
    if (!group.first.table.empty()) out.field("idnTable", group.first.table);
    out.key("variantNames").objects(group.second, [&](const std::string& name) {
      out.field("ldhName", name);
      out.field("unicodeName", in_unicode(name));
    });
  });
}

}  // namespace idngate::render
