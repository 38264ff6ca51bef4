#pragma once

#include <unordered_set>

#include "service/store/rows.hpp"

/// The log as history: reading it for people and other systems, and erasing its oldest part.
namespace idngate::store {

/// The changes to `bundle`, which may be 0, and to the bundles that the name has left, oldest first.
bundle::Changes read_history(Database& database, std::string_view zone, std::string_view label,
                             bundle::Position bundle);

/// Full names, of the releases that count as made after a time. In the caller's transaction.
std::unordered_set<std::string> read_names_released_after(Database& database, bundle::Time time);

/// A place in the log. It has the time of its entry, because a restored store gives its positions out again.
struct Cursor {
  bundle::Position position = 0;
  bundle::Time time = 0;  ///< 0 if the log has no entry there.
};

struct FeedPage {
  enum class Fault { none, forgotten, other_history };

  Fault fault = Fault::none;
  bundle::Changes changes;
  Cursor next;
};

/// The changes after a cursor, or from the oldest that the log has.
FeedPage read_feed(Database& database, std::optional<Cursor> after, std::size_t limit);

/// The cursor after the last change.
Cursor end_of_feed(Database& database);

/// Erases the entries from before a time, in short transactions. Returns how many there were.
std::int64_t forget_before(Database& database, bundle::Time time);

/// Whether the store has passed through a point that it has forgotten. Nothing if that is too long ago.
std::optional<bool> was_once_at(Database& database, Point point);

/// Notes that the store, which is from a backup, is being reconciled now.
void note_restore(Database& database);

}  // namespace idngate::store
