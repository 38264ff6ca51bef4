#pragma once

#include "core/input/layout.hpp"

namespace idngate::input {

/// A grid that keeps back the first rows of each table, finds its layout from them, and then takes each row
/// below the header. It checks the counts that the file states.
class SampledGrid : public Grid {
 public:
  explicit SampledGrid(LayoutOptions options) : options_(std::move(options)) {}

  void begin_table(const Table& table) final;
  void add(const Row& row) final;
  void end_table() final;

 protected:
  /// Called with a new layout, also when a column turns up late. Returns whether to take the table's rows.
  virtual bool accept_layout(std::span<const Row> sample) = 0;

  /// Whether a column with this header is read besides those of the layout.
  virtual bool reads_further_column(std::string_view /*header*/) const { return false; }

  /// It is neither blank, nor a comment, nor the header again.
  virtual void take(const Row& row) = 0;

  const LayoutOptions& options() const { return options_; }
  const Table& table() const { return table_; }
  const Layout& layout() const { return layout_; }

  /// Throws InputError if a separator within a cell seems to have shifted the row's cells.
  void require_unshifted(const Row& row) const;

 private:
  enum class Stage { sampling, taking, passing_over };

  void lay_out();
  void pass_on(const Row& row);
  void look_for_late_columns(const Row& row);
  void require_count(const Row& row, std::size_t stated);

  const LayoutOptions options_;
  Table table_;
  Layout layout_;
  Stage stage_ = Stage::sampling;
  std::vector<Row> waiting_;
  std::vector<Row> sample_;
  std::size_t plain_rows_ = 0;  ///< Of those that wait: not blank, and without a #.

  // Since the last count.
  std::size_t rows_taken_ = 0;
  std::size_t rows_left_out_ = 0;
};

}  // namespace idngate::input
