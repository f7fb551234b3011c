/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/import/csv.h"

#include <glib/gi18n.h>

#include "base/error.h"
#include "base/text.h"

/* As many as a spreadsheet has. */
#define MAX_COLUMNS 16384

/* Those of .xlsx and .ods, and of .xls. */
#define ZIP_SIGNATURE "PK\x03\x04"
#define OLE_SIGNATURE "\xd0\xcf\x11\xe0"
#define SIGNATURE_LENGTH 4

char *
tc_csv_decode (GBytes *bytes, const char *origin, GError **error)
{
  gsize length = 0;
  const char *data;
  char *text;

  g_return_val_if_fail (bytes != NULL && origin != NULL, NULL);

  data = g_bytes_get_data (bytes, &length);
  if (length >= SIGNATURE_LENGTH
      && (memcmp (data, ZIP_SIGNATURE, SIGNATURE_LENGTH) == 0
          || memcmp (data, OLE_SIGNATURE, SIGNATURE_LENGTH) == 0))
    {
      tc_error_at (error, origin, 0,
                   _ ("This is a workbook, such as .xlsx or .ods. Open it, choose File › Save As, "
                      "and save it as “CSV UTF-8”."));
      return NULL;
    }

  text = tc_text_decode (bytes);
  if (text == NULL)
    tc_error_at (error, origin, 0, _ ("This is not text. Save the spreadsheet as “CSV UTF-8”."));

  return text;
}

gboolean
tc_csv_reject (GError **error, const char *origin, guint row, const char *format, ...)
{
  g_autofree char *message = NULL;
  va_list args;

  va_start (args, format);
  message = g_strdup_vprintf (format, args);
  va_end (args);

  return tc_error_at (error, origin, 0, _ ("Row %u: %s"), row, message);
}

void
tc_csv_init (TcCsv *self, const char *text, char separator, const char *origin)
{
  g_return_if_fail (self != NULL && text != NULL && separator != '\0' && origin != NULL);

  *self = (TcCsv){ origin, text, separator, 0, g_ptr_array_new_with_free_func (g_free) };
}

void
tc_csv_clear (TcCsv *self)
{
  g_clear_pointer (&self->cells, g_ptr_array_unref);
}

static gsize
measure_bare_cell (const TcCsv *self, const char *text)
{
  return strcspn (text, (const char[]){ self->separator, '\r', '\n', '\0' });
}

static char *
read_bare_cell (TcCsv *self)
{
  const char *start = self->next;

  self->next += measure_bare_cell (self, start);
  return g_strndup (start, (gsize) (self->next - start));
}

/* Returns what follows the closing quote, or NULL if there is none. */
static const char *
unquote (const char *opening, GString *cell)
{
  for (const char *p = opening + 1; *p != '\0'; p++)
    {
      if (*p == '"' && *++p != '"')
        return p;
      g_string_append_c (cell, *p);
    }

  return NULL;
}

static char *
read_cell (TcCsv *self, GError **error)
{
  const char *opening = self->next + strspn (self->next, " ");
  g_autoptr (GString) cell = NULL;
  const char *end;

  if (*opening != '"')
    return read_bare_cell (self);

  cell = g_string_new (NULL);
  end = unquote (opening, cell);
  if (end != NULL && measure_bare_cell (self, end) == strspn (end, " "))
    {
      self->next = end + strspn (end, " ");
      return g_string_free (g_steal_pointer (&cell), FALSE);
    }

  /* Quotes that end within the cell are part of its text, as around a nickname. */
  if (end != NULL && end <= opening + measure_bare_cell (self, opening))
    return read_bare_cell (self);

  tc_csv_reject (
      error, self->origin, self->row,
      _ ("A quotation mark is not closed at the end of its cell. Close it, or take it out."));
  return NULL;
}

gboolean
tc_csv_read_row (TcCsv *self, GError **error)
{
  guint filled = 0;

  g_return_val_if_fail (self != NULL && self->cells != NULL, FALSE);

  if (*self->next == '\0')
    return FALSE;

  self->row++;
  g_ptr_array_set_size (self->cells, 0);
  for (;; self->next++)
    {
      char *cell = read_cell (self, error);

      if (cell == NULL)
        return FALSE;

      g_ptr_array_add (self->cells, g_strstrip (cell));
      if (self->cells->len > MAX_COLUMNS)
        return tc_csv_reject (error, self->origin, self->row,
                              _ ("There are more than %d columns, which is the limit."),
                              MAX_COLUMNS);
      if (*cell != '\0')
        filled = self->cells->len;
      if (*self->next != self->separator)
        break;
    }

  /* A line end that has been converted twice is CR CR LF. */
  self->next += g_str_has_prefix (self->next, "\r\r\n");
  self->next += *self->next == '\r';
  self->next += *self->next == '\n';
  g_ptr_array_set_size (self->cells, (int) filled);
  return TRUE;
}
