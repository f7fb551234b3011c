/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "base/text.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <glib/gstdio.h>

#include "base/error.h"

#define BYTE_ORDER_MARK "\xef\xbb\xbf"
#define DOS_END_OF_FILE 0x1a
#define REPLACEMENT_CHARACTER 0xfffd

/* NULL unless it is UTF-16 or UTF-32. Without a mark, text is taken to start in ASCII. */
static const char *
detect_wide_encoding (const guchar *data, gsize length)
{
  if (length < 2)
    return NULL;
  if ((data[0] == 0xff && data[1] == 0xfe) || (data[0] != 0 && data[1] == 0))
    return length >= 8 && data[2] == 0 && data[3] == 0 ? "UTF-32LE" : "UTF-16LE";
  if ((data[0] == 0xfe && data[1] == 0xff) || (data[0] == 0 && data[1] != 0))
    return "UTF-16BE";

  return length >= 4 && data[0] == 0 && data[1] == 0 ? "UTF-32BE" : NULL;
}

/* A peer names the charset, and must not get to choose among all of iconv's modules. Latin-1 is
 * missing because what is so labelled is Windows-1252. */
static gboolean
is_legacy_charset (const char *name)
{
  return name != NULL
         && g_regex_match_simple ("^(iso[-_]?8859-([2-9]|1[0-6])|latin[2-9]|(windows-|cp)125\\d"
                                  "|koi8-[ru]|shift_jis|euc-(jp|kr)|gb(k|2312|18030)|big5)\\z",
                                  name, G_REGEX_CASELESS | G_REGEX_RAW, 0);
}

/* UTF-8 into which another editor has put a few bytes of its own, or NULL if most is not UTF-8. */
static char *
mend_utf8 (const char *data, gsize length, gsize *out_length)
{
  g_autoptr (GString) text = g_string_sized_new (length);
  const char *end = data + length;
  gssize balance = 0;

  while (data < end)
    {
      gunichar c = *data == '\0' ? 0 : g_utf8_get_char_validated (data, end - data);
      gboolean is_stray = !g_unichar_validate (c);

      g_string_append_unichar (text, is_stray ? (guchar) *data : c);
      balance += is_stray ? -1 : c > 0x7f;
      data = is_stray ? data + 1 : g_utf8_next_char (data);
    }

  *out_length = text->len;
  return balance > 0 ? g_string_free (g_steal_pointer (&text), FALSE) : NULL;
}

/* Makes UTF-8 of bytes that are neither UTF-8 nor a wide encoding. */
static char *
convert (const char *data, gsize length, const char *charset, gsize *out_length)
{
  char *text = NULL;

  if (is_legacy_charset (charset))
    text = g_convert (data, (gssize) length, "UTF-8", charset, NULL, out_length, NULL);
  if (text == NULL)
    text = mend_utf8 (data, length, out_length);
  if (text == NULL)
    text = g_convert (data, (gssize) length, "UTF-8", "WINDOWS-1252", NULL, out_length, NULL);
  /* Five bytes mean nothing in Windows-1252, and one of them must not cost an alert. */
  if (text == NULL)
    text = g_convert (data, (gssize) length, "UTF-8", "ISO-8859-1", NULL, out_length, NULL);

  return text;
}

static void
skip_byte_order_marks (const char **text, gsize *length)
{
  for (; *length >= 3 && memcmp (*text, BYTE_ORDER_MARK, 3) == 0; *length -= 3)
    *text += 3;
}

/* Some senders count the C string's terminator; any other NUL means binary data, and gives NULL. */
static char *
copy_text (const char *utf8, gsize length)
{
  skip_byte_order_marks (&utf8, &length);
  while (length > 0 && (utf8[length - 1] == '\0' || utf8[length - 1] == DOS_END_OF_FILE))
    length--;

  return strnlen (utf8, length) == length ? g_strndup (utf8, length) : NULL;
}

char *
tc_text_decode_as (GBytes *bytes, const char *charset)
{
  gsize length = 0;
  const char *data = g_bytes_get_data (bytes, &length);
  const char *wide = detect_wide_encoding ((const guchar *) data, length);
  g_autofree char *converted = NULL;

  if (length == 0)
    return g_strdup ("");

  /* A one-byte terminator or line end may follow the last whole character. */
  if (wide != NULL)
    converted =
        g_convert (data, (gssize) (length - length % 2), "UTF-8", wide, NULL, &length, NULL);
  else
    {
      skip_byte_order_marks (&data, &length);
      if (g_utf8_validate_len (data, strnlen (data, length), NULL))
        return copy_text (data, length);

      converted = convert (data, length, charset, &length);
    }

  return converted != NULL && g_utf8_validate (converted, -1, NULL) ? copy_text (converted, length)
                                                                    : NULL;
}

char *
tc_text_decode (GBytes *bytes)
{
  return tc_text_decode_as (bytes, NULL);
}

GStrv
tc_text_split_lines (const char *text)
{
  g_autoptr (GStrvBuilder) lines = g_strv_builder_new ();

  while (*text != '\0')
    {
      gsize length = strcspn (text, "\r\n");
      g_autofree char *line = g_strndup (text, length);

      g_strv_builder_add (lines, line);
      text += length;
      text += *text == '\r';
      text += *text == '\n';
    }

  return g_strv_builder_end (lines);
}

GStrv
tc_text_split_words (const char *text)
{
  g_autoptr (GStrvBuilder) words = g_strv_builder_new ();

  while (*(text += strspn (text, " ")) != '\0')
    {
      g_autofree char *word = g_strndup (text, strcspn (text, " "));

      g_strv_builder_add (words, word);
      text += strlen (word);
    }

  return g_strv_builder_end (words);
}

/* The joiners and the variation selectors: they have no shape but the one they give a neighbour. */
static gboolean
is_modifier (gunichar c)
{
  return c == 0x200c || c == 0x200d || (c >= 0x180b && c <= 0x180f) || (c >= 0xfe00 && c <= 0xfe0f)
         || (c >= 0xe0100 && c <= 0xe01ef);
}

/* Persian, the Indic scripts and emoji cannot be spelled without those. After a Latin letter they
 * only make two names look the same. */
static gboolean
takes_modifier (gunichar c)
{
  GUnicodeScript script = g_unichar_get_script (c);

  return c > 0x7f && c != REPLACEMENT_CHARACTER && script != G_UNICODE_SCRIPT_LATIN
         && script != G_UNICODE_SCRIPT_GREEK && script != G_UNICODE_SCRIPT_CYRILLIC;
}

/* What Unicode files under letters, marks or symbols and yet draws as nothing, and the two that
 * XML forbids. */
static gboolean
is_blank (gunichar c)
{
  return c == 0x034f || c == 0x115f || c == 0x1160 || c == 0x17b4 || c == 0x17b5 || c == 0x2065
         || c == 0x2800 || c == 0x3164 || c == 0xffa0 || (c >= 0xfff0 && c <= 0xfff8) || c == 0xfffe
         || c == 0xffff || (c >= 0xe0000 && c <= 0xe0fff);
}

static gunichar
printable_character (gunichar c, gunichar previous)
{
  if (is_modifier (c))
    return takes_modifier (previous) ? c : REPLACEMENT_CHARACTER;

  switch (g_unichar_type (c))
    {
    case G_UNICODE_CONTROL:
    case G_UNICODE_LINE_SEPARATOR:
    case G_UNICODE_PARAGRAPH_SEPARATOR:
    case G_UNICODE_SPACE_SEPARATOR:
      return g_unichar_isspace (c) ? ' ' : REPLACEMENT_CHARACTER;
    case G_UNICODE_FORMAT:
      return REPLACEMENT_CHARACTER;
    default:
      return is_blank (c) ? REPLACEMENT_CHARACTER : c;
    }
}

static char *
replace_unprintable (const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  GString *line = g_string_sized_new (strlen (valid));
  gunichar c = ' ';

  for (const char *p = valid; *p != '\0'; p = g_utf8_next_char (p))
    {
      c = printable_character (g_utf8_get_char (p), c);
      g_string_append_unichar (line, c);
    }

  return g_string_free (line, FALSE);
}

char *
tc_text_printable (const char *text)
{
  const char *p = text;

  while (g_ascii_isprint (*p))
    p++;

  return g_strstrip (*p == '\0' ? g_strdup (text) : replace_unprintable (text));
}

char *
tc_text_shorten (const char *text, gsize length)
{
  const char *end = text;

  for (; *end != '\0' && length > 0; length--)
    end = g_utf8_find_next_char (end, NULL);

  return *end == '\0' ? g_strdup (text) : g_strdup_printf ("%.*s…", (int) (end - text), text);
}

GStrv
tc_text_printable_lines (const char *text)
{
  GStrv lines = tc_text_split_lines (text);

  for (GStrv line = lines; *line != NULL; line++)
    {
      g_autofree char *raw = *line;

      *line = tc_text_printable (raw);
    }

  return lines;
}

gboolean
tc_text_to_unsigned (const char *text, guint64 max, guint64 *out_value)
{
  g_autofree char *trimmed = text != NULL ? g_strstrip (g_strdup (text)) : NULL;

  /* XML Schema's integers may have a plus sign. */
  return trimmed != NULL
         && g_ascii_string_to_unsigned (trimmed + (*trimmed == '+'), 10, 0, max, out_value, NULL);
}

void
tc_text_append_item (GString *text, const char *separator, const char *item)
{
  if (!tc_text_is_empty (item))
    g_string_append_printf (text, "%s%s", text->len > 0 ? separator : "", item);
}

void
tc_text_set (char **field, const char *value)
{
  char *copy = g_strdup (value);

  g_free (*field);
  *field = copy;
}

GBytes *
tc_file_read (const char *path, GError **error)
{
  g_autoptr (GError) cause = NULL;
  GStatBuf status;
  char *contents = NULL;
  gsize length = 0;

  if (g_stat (path, &status) != 0)
    tc_error_at (error, path, 0, _ ("%s. Check the path."), g_strerror (errno));
  else if (S_ISDIR (status.st_mode))
    tc_error_at (error, path, 0, _ ("This is a folder. Name a file."));
  /* A device has no size to check, and may have no end. */
  else if (S_ISCHR (status.st_mode) || S_ISBLK (status.st_mode))
    tc_error_at (error, path, 0, _ ("This is a device. Name a file."));
  else if ((gsize) status.st_size > TC_MAX_FILE_SIZE)
    tc_error_at (error, path, 0, _ ("The file is over the limit of 16 MiB. Check the path."));
  else if (!g_file_get_contents (path, &contents, &length, &cause))
    tc_error_at (error, path, 0, "%s", cause->message);
  else
    return g_bytes_new_take (contents, length);

  return NULL;
}

char *
tc_file_read_text (const char *path, GError **error)
{
  g_autoptr (GBytes) bytes = tc_file_read (path, error);
  char *text = bytes != NULL ? tc_text_decode (bytes) : NULL;

  if (bytes != NULL && text == NULL)
    tc_error_at (error, path, 0, _ ("This is not a text file. Save it as UTF-8."));

  return text;
}

char *
tc_file_read_secret (const char *path, GError **error)
{
  g_autofree char *text = tc_file_read_text (path, error);
  gsize length = text != NULL ? strcspn (text, "\r\n") : 0;

  if (text != NULL && length == 0)
    tc_error_at (error, path, 1, _ ("The first line is empty. Put the secret there."));

  return length > 0 ? g_strndup (text, length) : NULL;
}

static int
compare_paths (gconstpointer a, gconstpointer b)
{
  return strcmp (*(char *const *) a, *(char *const *) b);
}

GStrv
tc_folder_list (const char *folder, const char *suffix, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (GDir) dir = g_dir_open (folder, 0, &cause);
  GPtrArray *paths;
  const char *name;

  if (dir == NULL)
    {
      tc_error_at (error, folder, 0, _ ("%s. Name a folder of documents."), cause->message);
      return NULL;
    }

  paths = g_ptr_array_new ();
  while ((name = g_dir_read_name (dir)) != NULL)
    {
      g_autofree char *lower = g_ascii_strdown (name, -1);

      if (*name != '.' && g_str_has_suffix (lower, suffix))
        g_ptr_array_add (paths, g_build_filename (folder, name, NULL));
    }

  g_ptr_array_sort (paths, compare_paths);
  g_ptr_array_add (paths, NULL);
  return (GStrv) g_ptr_array_free (paths, FALSE);
}

void
tc_text_append_markup (GString *text, const char *format, ...)
{
  g_autofree char *markup = NULL;
  va_list args;

  va_start (args, format);
  markup = g_markup_vprintf_escaped (format, args);
  va_end (args);

  g_string_append (text, markup);
}
