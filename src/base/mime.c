/* SPDX-License-Identifier: GPL-3.0-or-later */

/* MIME multipart (RFC 2046 5.1). sofia-sip's msg_multipart_parse() is no choice for a peer's
 * bytes: it aborts on some malformed parts, and drops a whole body that lacks its last line. */

#include "base/mime.h"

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

/* "--" and the boundary parameter; failing that, the body's first line that looks like one. */
static char *
get_delimiter (const char *content_type, Span body)
{
  const char *name = strcasestr (content_type, "boundary");

  if (name != NULL)
    {
      const char *value = name + strlen ("boundary");

      value += strspn (value, " \t=");
      if (*value == '"')
        return g_strdup_printf ("--%.*s", (int) strcspn (value + 1, "\""), value + 1);
      return g_strdup_printf ("--%.*s", (int) strcspn (value, "; \t"), value);
    }

  while (body.start < body.end)
    {
      g_autofree char *line = span_dup (take_line (&body));

      if (g_str_has_prefix (line, "--"))
        return g_strdup (g_strchomp (line));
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

/* Takes the headers off the front of @part, and returns its Content-Type. */
static char *
take_headers (Span *part)
{
  GString *content_type = g_string_new (NULL);
  gboolean in_content_type = FALSE;

  while (part->start < part->end && *part->start != '<')
    {
      g_autofree char *line = span_dup (take_line (part));
      char *colon = strchr (line, ':');

      if (*line == '\0')
        break;

      if (*line == ' ' || *line == '\t')
        {
          if (in_content_type)
            g_string_append (content_type, line);
        }
      else if (colon != NULL)
        {
          *colon = '\0';
          in_content_type = g_ascii_strcasecmp (g_strchomp (line), "Content-Type") == 0
                            || g_ascii_strcasecmp (line, "c") == 0;
          if (in_content_type)
            g_string_assign (content_type, colon + 1);
        }
    }

  return g_string_free (content_type, FALSE);
}

static gboolean
find_part (const char *content_type, Span body, const char *wanted, int nesting, Span *out_part)
{
  g_autofree char *delimiter = NULL;

  if (has_type (content_type, wanted))
    {
      *out_part = body;
      return TRUE;
    }

  if (nesting < MAX_NESTING && has_type (content_type, "multipart/"))
    delimiter = get_delimiter (content_type, body);
  if (delimiter == NULL)
    return FALSE;

  take_part (&body, delimiter); /* the preamble */
  while (body.start < body.end)
    {
      Span part = take_part (&body, delimiter);
      g_autofree char *part_type = take_headers (&part);

      if (find_part (part_type, part, wanted, nesting + 1, out_part))
        return TRUE;
    }

  return FALSE;
}

GBytes *
tc_mime_find (const char *content_type, GBytes *body, const char *wanted)
{
  gsize length = 0;
  const char *data = body != NULL ? g_bytes_get_data (body, &length) : NULL;
  Span part;

  if (content_type == NULL || data == NULL
      || !find_part (content_type, (Span){ data, data + length }, wanted, 0, &part))
    return NULL;

  return g_bytes_new_from_bytes (body, (gsize) (part.start - data),
                                 (gsize) (part.end - part.start));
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
