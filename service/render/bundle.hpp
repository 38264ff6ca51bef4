#pragma once

#include "core/bundle/holdings.hpp"
#include "core/bundle/moving.hpp"
#include "core/idna/punycode.hpp"
#include "core/table/variants/listing.hpp"
#include "service/base/json.hpp"

namespace idngate::render {

using idna::in_unicode;

void bundle(json::Writer& out, const bundle::Bundle& bundle);

void moves(json::Writer& out, std::span<const bundle::Move> moves);

/// In quotes. The time is in it because a store that was restored gives its positions out a second time.
std::string entity_tag(const bundle::Bundle& bundle);

void history(json::Writer& out, const bundle::Changes& changes);

/// The `variants` of an RDAP domain (RFC 9083 section 5.3). `available` are labels in the input label's zone.
void rdap(json::Writer& out, const bundle::Bundle& bundle, std::string_view asked_name,
          const std::vector<table::ListedVariant>& available, std::string_view key = "variants");

}  // namespace idngate::render
