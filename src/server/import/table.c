/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/import/table.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"

#define SEPARATORS ",;\t|"
#define LIST_SEPARATORS ",;\r\n"
#define LAST_HEADER_ROW 100
#define LONGEST_QUOTED_TITLE 40
/* Composing accents can take quadratic time. A text that is cut here is refused for its length. */
#define LONGEST_COMPOSED 1000

static const struct
{
  const char *title;
  const char *other_spelling;
} columns[TC_N_COLUMNS] = {
  [TC_COLUMN_ID] = { "id" },
  [TC_COLUMN_NAME] = { "name" },
  [TC_COLUMN_GROUPS] = { "groups", "group" },
  [TC_COLUMN_ROLE] = { "role" },
  [TC_COLUMN_ORGANISATION] = { "organisation", "organization" },
  [TC_COLUMN_PHONE] = { "phone", "telephone" },
};

/* What comes along, unseen, with text that is pasted from a web page or an address book. */
static gboolean
is_stray_mark (gunichar c)
{
  return g_unichar_type (c) == G_UNICODE_FORMAT && c != 0x200c && c != 0x200d;
}

static char *
tidy (const char *text)
{
  g_autoptr (GString) line = g_string_new (NULL);
  g_autofree char *shortened = NULL;
  g_autofree char *composed = NULL;
  gboolean follows_space = TRUE;

  for (const char *p = text; *p != '\0'; p = g_utf8_next_char (p))
    {
      gunichar c = g_utf8_get_char (p);

      if (is_stray_mark (c) || (follows_space && g_unichar_isspace (c)))
        continue;

      follows_space = g_unichar_isspace (c);
      g_string_append_unichar (line, c);
    }

  shortened = tc_text_shorten (line->str, LONGEST_COMPOSED);
  composed = g_utf8_normalize (shortened, -1, G_NORMALIZE_NFC);
  return tc_text_printable (composed);
}

/* TC_N_COLUMNS if @cell is no title of ours. */
static TcColumn
find_column (const char *cell)
{
  g_autofree char *title = tidy (cell + (*cell == '#'));
  TcColumn column = 0;

  while (column < TC_N_COLUMNS && !tc_text_equal_caseless (title, columns[column].title)
         && (columns[column].other_spelling == NULL
             || !tc_text_equal_caseless (title, columns[column].other_spelling)))
    column++;

  return column;
}

static guint
count_titles (const GPtrArray *cells)
{
  guint count = 0;

  for (guint i = 0; i < cells->len; i++)
    count += find_column (cells->pdata[i]) != TC_N_COLUMNS;

  return count;
}

/* The header is the row with most of our titles, and the separator the one that brings them out. */
static gboolean
find_header (const char *text, const char *origin, char *out_separator, guint *out_row)
{
  guint most = 0;

  for (const char *separator = SEPARATORS; *separator != '\0'; separator++)
    {
      g_auto (TcCsv) csv = { NULL };

      tc_csv_init (&csv, text, *separator, origin);
      while (csv.row < LAST_HEADER_ROW && tc_csv_read_row (&csv, NULL))
        {
          guint count = count_titles (csv.cells);

          if (count > most)
            {
              most = count;
              *out_separator = *separator;
              *out_row = csv.row;
            }
        }
    }

  return most > 0;
}

static gboolean
read_header (TcRosterTable *self, GPtrArray *warnings, GError **error)
{
  const TcCsv *csv = &self->csv;

  self->width = csv->cells->len;
  for (guint i = 0; i < self->width; i++)
    {
      g_autofree char *title = tc_text_shorten (csv->cells->pdata[i], LONGEST_QUOTED_TITLE);
      TcColumn column = find_column (csv->cells->pdata[i]);

      if (column != TC_N_COLUMNS && self->places[column] != 0)
        return tc_csv_reject (error, csv->origin, csv->row,
                              _ ("The column “%s” is there twice. Keep one of the two."),
                              columns[column].title);

      if (column != TC_N_COLUMNS)
        self->places[column] = i + 1;
      else if (*title != '\0')
        g_ptr_array_add (warnings, g_strdup_printf (_ ("The column “%s” is ignored."), title));
    }

  for (TcColumn column = 0; column < TC_COLUMN_ROLE; column++)
    if (self->places[column] == 0)
      return tc_csv_reject (error, csv->origin, csv->row,
                            _ ("The column “%s” is missing. The header needs id, name and groups."),
                            columns[column].title);

  return TRUE;
}

gboolean
tc_roster_table_open (TcRosterTable *self, const char *text, const char *origin,
                      GPtrArray *warnings, GError **error)
{
  char separator = ',';
  guint header_row = 0;

  g_return_val_if_fail (self != NULL && text != NULL && warnings != NULL, FALSE);

  *self = (TcRosterTable){ 0 };
  if (!find_header (text, origin, &separator, &header_row))
    return tc_error_at (error, origin, 0,
                        _ ("There is no header in the first %d rows. Put a row with the titles id, "
                           "name and groups above the users."),
                        LAST_HEADER_ROW);

  tc_csv_init (&self->csv, text, separator, origin);
  while (self->csv.row < header_row)
    if (!tc_csv_read_row (&self->csv, error))
      return FALSE;

  return read_header (self, warnings, error);
}

void
tc_roster_table_clear (TcRosterTable *self)
{
  tc_csv_clear (&self->csv);
}

static const char *
get_cell (TcRosterTable *self, TcColumn column)
{
  guint place = self->places[column];

  return place > 0 && place <= self->csv.cells->len ? self->csv.cells->pdata[place - 1] : "";
}

static gboolean
is_empty (const GPtrArray *cells)
{
  for (guint i = 0; i < cells->len; i++)
    {
      g_autofree char *text = tidy (cells->pdata[i]);

      if (*text != '\0')
        return FALSE;
    }

  return TRUE;
}

/* The header comes again where two tables have been joined. */
static gboolean
describes_nobody (TcRosterTable *self)
{
  const GPtrArray *cells = self->csv.cells;

  return is_empty (cells) || (cells->len == 1 && *(char *) cells->pdata[0] == '#')
         || (find_column (get_cell (self, TC_COLUMN_ID)) == TC_COLUMN_ID
             && find_column (get_cell (self, TC_COLUMN_NAME)) == TC_COLUMN_NAME);
}

gboolean
tc_roster_table_read_row (TcRosterTable *self, GError **error)
{
  TcCsv *csv = &self->csv;

  do
    if (!tc_csv_read_row (csv, error))
      return FALSE;
  while (describes_nobody (self));

  /* To ignore such a cell could leave a radio out of its second group. */
  return csv->cells->len <= self->width
         || tc_csv_reject (
             error, csv->origin, csv->row,
             _ ("There are more cells than the header has titles. Put quotation marks "
                "around a cell with “%c” in it, or give the column a title."),
             csv->separator);
}

char *
tc_roster_table_dup_text (TcRosterTable *self, TcColumn column)
{
  g_autofree char *text = tidy (get_cell (self, column));
  gsize length = strlen (text);

  /* In these two ways people keep a spreadsheet from taking 007 or +358 for a number. */
  if (length > 2 && g_str_has_prefix (text, "=\"") && text[length - 1] == '"')
    return g_strstrip (g_strndup (text + 2, length - 3));
  if (text[0] == '\'' && (g_ascii_isdigit (text[1]) || text[1] == '+'))
    return g_strdup (text + 1);

  return g_steal_pointer (&text);
}

GStrv
tc_roster_table_dup_list (TcRosterTable *self, TcColumn column, guint max)
{
  g_autoptr (GStrvBuilder) items = g_strv_builder_new ();
  const char *next = get_cell (self, column);

  for (guint count = 0; count <= max && *(next += strspn (next, LIST_SEPARATORS)) != '\0';)
    {
      g_autofree char *raw = g_strndup (next, strcspn (next, LIST_SEPARATORS));
      g_autofree char *item = tidy (raw);

      next += strlen (raw);
      if (*item != '\0')
        {
          g_strv_builder_add (items, item);
          count++;
        }
    }

  return g_strv_builder_end (items);
}
