/* SPDX-License-Identifier: GPL-3.0-or-later */

/* MIME multipart (RFC 2046 5.1). sofia-sip's msg_multipart_parse() is no choice for a peer's
 * bytes: it aborts on some malformed parts, and drops a whole body that lacks its last line. */

#include "base/mime.h"

#include "base/text.h"

#define MAX_NESTING 8

typedef struct
{
  const char *start;
  const char *end;
} Span;

/* Takes the next line, without its end, off the front of @text. */
static Span
take_line (Span *text)
{
  const char *newline = memchr (text->start, '\n', (gsize) (text->end - text->start));
  Span line = { text->start, newline != NULL ? newline : text->end };

  text->start = newline != NULL ? newline + 1 : text->end;
  if (line.end > line.start && line.end[-1] == '\r')
    line.end--;

  return line;
}

static char *
span_dup (Span span)
{
  return g_strndup (span.start, (gsize) (span.end - span.start));
}

static gboolean
has_type (const char *content_type, const char *type)
{
  const char *start = content_type + strspn (content_type, " \t");
  gsize length = strlen (type);

  return g_ascii_strncasecmp (start, type, length) == 0
         && (type[length - 1] == '/' || strchr ("; \t", start[length]) != NULL);
}

/* The value of a Content-Type's parameter, or NULL. */
static char *
get_parameter (const char *content_type, const char *name)
{
  const char *p = content_type + strcspn (content_type, "; \t");

  while (*p != '\0')
    {
      const char *key = p + strspn (p, "; \t");
      gsize key_length = strcspn (key, "=; \t");
      const char *value = key + key_length + strspn (key + key_length, " \t");
      gboolean quoted;
      gsize length;

      p = value;
      if (*value != '=')
        continue;

      value += 1 + strspn (value + 1, " \t");
      quoted = *value == '"';
      value += quoted;
      length = strcspn (value, quoted ? "\"" : "; \t");
      if (key_length == strlen (name) && g_ascii_strncasecmp (key, name, key_length) == 0)
        return g_strndup (value, length);

      p = value + length + (value[length] == '"');
    }

  return NULL;
}

static gboolean
is_delimiter (Span line, const char *delimiter)
{
  gsize length = strlen (delimiter);

  while (line.end > line.start && g_ascii_isspace (line.end[-1]))
    line.end--;
  if ((gsize) (line.end - line.start) == length + 2 && memcmp (line.end - 2, "--", 2) == 0)
    line.end -= 2;

  return (gsize) (line.end - line.start) == length && memcmp (line.start, delimiter, length) == 0;
}

/* "--" and the boundary parameter. If no line is that, the first line that looks like one. */
static char *
get_delimiter (const char *content_type, Span body)
{
  g_autofree char *boundary = get_parameter (content_type, "boundary");
  g_autofree char *declared = boundary != NULL ? g_strconcat ("--", boundary, NULL) : NULL;
  g_autofree char *guessed = NULL;

  while (body.start < body.end)
    {
      Span line = take_line (&body);

      if (declared != NULL && is_delimiter (line, declared))
        return g_steal_pointer (&declared);
      if (guessed == NULL && line.end - line.start > 2 && memcmp (line.start, "--", 2) == 0)
        guessed = g_strchomp (span_dup (line));
    }

  return g_steal_pointer (&guessed);
}

/* Takes the text up to the next delimiter, and that delimiter, off the front of @body. */
static Span
take_part (Span *body, const char *delimiter)
{
  Span part = { body->start, body->start };

  while (body->start < body->end)
    {
      Span line = take_line (body);

      if (is_delimiter (line, delimiter))
        break;
      part.end = line.end;
    }

  return part;
}

/* Takes the headers off the front of @part, and keeps the values of the two that matter. */
static void
take_headers (Span *part, GString *content_type, GString *transfer_encoding)
{
  GString *value = NULL;

  while (part->start < part->end && *part->start != '<')
    {
      g_autofree char *line = span_dup (take_line (part));
      char *colon = strchr (line, ':');

      if (*line == '\0')
        break;

      if (*line == ' ' || *line == '\t')
        {
          if (value != NULL)
            g_string_append (value, line);
        }
      else if (colon != NULL)
        {
          *colon = '\0';
          if (g_ascii_strcasecmp (g_strchomp (line), "Content-Type") == 0
              || g_ascii_strcasecmp (line, "c") == 0)
            value = g_string_assign (content_type, colon + 1);
          else if (g_ascii_strcasecmp (line, "Content-Transfer-Encoding") == 0)
            value = g_string_assign (transfer_encoding, colon + 1);
          else
            value = NULL;
        }
    }
}

/* RFC 2045 6.7 */
static GBytes *
decode_quoted_printable (Span text)
{
  GString *plain = g_string_new (NULL);

  while (text.start < text.end)
    {
      Span line = take_line (&text);
      gboolean continues = line.end > line.start && line.end[-1] == '=';

      line.end -= continues;
      for (const char *p = line.start; p < line.end; p++)
        if (*p == '=' && line.end - p > 2 && g_ascii_isxdigit (p[1]) && g_ascii_isxdigit (p[2]))
          {
            g_string_append_c (
                plain, (char) (g_ascii_xdigit_value (p[1]) * 16 + g_ascii_xdigit_value (p[2])));
            p += 2;
          }
        else
          g_string_append_c (plain, *p);

      if (!continues && text.start < text.end)
        g_string_append (plain, "\r\n");
    }

  return g_string_free_to_bytes (plain);
}

static GBytes *
decode_part (Span part, const char *transfer_encoding)
{
  gsize length = (gsize) (part.end - part.start);

  if (has_type (transfer_encoding, "base64"))
    {
      g_autofree char *text = span_dup (part);
      guchar *data = g_base64_decode (text, &length);

      return g_bytes_new_take (data, length);
    }

  return has_type (transfer_encoding, "quoted-printable") ? decode_quoted_printable (part)
                                                          : g_bytes_new (part.start, length);
}

/* The charset parameter does not travel with the part, so it is applied here. */
static GBytes *
apply_charset (const char *content_type, GBytes *part)
{
  g_autofree char *charset = get_parameter (content_type, "charset");
  char *text = charset != NULL && g_ascii_strncasecmp (charset, "UTF", strlen ("UTF")) != 0
                   ? tc_text_decode_as (part, charset)
                   : NULL;

  return text != NULL ? g_bytes_new_take (text, strlen (text)) : g_bytes_ref (part);
}

/* Returns whether to go on to the next part. */
typedef gboolean (*PartFunc) (const char *content_type, GBytes *content, gpointer data);

/* Calls @func for each part that is no multipart itself. Returns FALSE if @func has. */
static gboolean
visit_parts (const char *content_type, GBytes *body, int nesting, PartFunc func, gpointer data)
{
  gsize length = 0;
  const char *text = g_bytes_get_data (body, &length);
  g_autofree char *delimiter = NULL;
  g_autoptr (GString) part_type = NULL;
  g_autoptr (GString) transfer_encoding = NULL;
  Span rest;

  if (length == 0 || nesting >= MAX_NESTING || !has_type (content_type, "multipart/"))
    return func (content_type, body, data);

  rest = (Span){ text, text + length };
  delimiter = get_delimiter (content_type, rest);
  if (delimiter == NULL)
    return func (content_type, body, data);

  part_type = g_string_new (NULL);
  transfer_encoding = g_string_new (NULL);
  take_part (&rest, delimiter); /* the preamble */
  while (rest.start < rest.end)
    {
      Span part = take_part (&rest, delimiter);
      g_autoptr (GBytes) content = NULL;

      take_headers (&part, g_string_truncate (part_type, 0),
                    g_string_truncate (transfer_encoding, 0));
      content = decode_part (part, transfer_encoding->str);
      if (!visit_parts (part_type->str, content, nesting + 1, func, data))
        return FALSE;
    }

  return TRUE;
}

typedef struct
{
  TcMimePart *parts;
  gsize n_parts;
} Search;

static gboolean
keep_if_wanted (const char *content_type, GBytes *content, gpointer data)
{
  const Search *search = data;
  gboolean lacks_any = FALSE;

  for (TcMimePart *part = search->parts; part < search->parts + search->n_parts; part++)
    {
      if (part->data == NULL && has_type (content_type, part->type))
        part->data = apply_charset (content_type, content);
      lacks_any |= part->data == NULL;
    }

  return lacks_any;
}

void
tc_mime_find_parts (const char *content_type, GBytes *body, TcMimePart *parts, gsize n_parts)
{
  if (content_type != NULL && body != NULL && g_bytes_get_size (body) > 0)
    visit_parts (content_type, body, 0, keep_if_wanted, &(Search){ parts, n_parts });
}

GBytes *
tc_mime_find (const char *content_type, GBytes *body, const char *wanted)
{
  TcMimePart part = { .type = wanted };

  tc_mime_find_parts (content_type, body, &part, 1);
  return part.data;
}

static gboolean
append_as_text (const char *content_type, GBytes *content, gpointer whole)
{
  g_autofree char *text = tc_text_decode (content);
  gsize length = 0;
  const char *bytes = g_bytes_get_data (content, &length);

  /* Text may have been damaged by a stray NUL. */
  if (text == NULL)
    text = g_utf8_make_valid (bytes, (gssize) length);

  tc_text_append_item (whole, "\r\n", text);
  return TRUE;
}

char *
tc_mime_to_text (const char *content_type, const char *transfer_encoding, GBytes *body)
{
  gsize length = 0;
  const char *data = g_bytes_get_data (body, &length);
  GString *text = g_string_new (NULL);

  if (length > 0)
    {
      g_autoptr (GBytes) decoded = decode_part ((Span){ data, data + length },
                                                transfer_encoding != NULL ? transfer_encoding : "");

      visit_parts (content_type != NULL ? content_type : "", decoded, 0, append_as_text, text);
    }

  return g_string_free (text, FALSE);
}

GBytes *
tc_mime_join (const TcMimePart *parts, gsize n_parts, char **out_content_type)
{
  g_autoptr (GPtrArray) present = g_ptr_array_new ();
  g_autofree char *boundary = NULL;
  GString *body;

  for (gsize i = 0; i < n_parts; i++)
    if (parts[i].data != NULL)
      g_ptr_array_add (present, (gpointer) &parts[i]);

  if (present->len <= 1)
    {
      const TcMimePart *only = present->len > 0 ? present->pdata[0] : NULL;

      *out_content_type = only != NULL ? g_strdup (only->type) : NULL;
      return only != NULL ? g_bytes_ref (only->data) : NULL;
    }

  /* The server copies parts from peers, who must not be able to foresee the boundary. */
  boundary = g_uuid_string_random ();
  body = g_string_new (NULL);
  for (guint i = 0; i < present->len; i++)
    {
      const TcMimePart *part = present->pdata[i];

      g_string_append_printf (body, "--%s\r\nContent-Type: %s\r\n\r\n", boundary, part->type);
      g_string_append_len (body, g_bytes_get_data (part->data, NULL),
                           (gssize) g_bytes_get_size (part->data));
      g_string_append (body, "\r\n");
    }
  g_string_append_printf (body, "--%s--\r\n", boundary);

  *out_content_type = g_strconcat ("multipart/mixed;boundary=", boundary, NULL);
  return g_string_free_to_bytes (body);
}
