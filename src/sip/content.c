/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/content.h"

#include "base/text.h"

static GString *
get_headers (TcSipContent *self)
{
  if (self->headers == NULL)
    self->headers = g_string_sized_new (128);

  return self->headers;
}

void
tc_sip_content_add_header (TcSipContent *self, const char *name, const char *format, ...)
{
  GString *headers = get_headers (self);
  g_autofree char *value = NULL;
  va_list args;

  va_start (args, format);
  value = g_strdup_vprintf (format, args);
  va_end (args);

  g_string_append (headers, name);
  g_string_append (headers, ": ");
  g_string_append (headers, g_strdelimit (value, "\r\n", ' '));
  g_string_append (headers, "\r\n");
}

void
tc_sip_content_set_body (TcSipContent *self, const char *type, GBytes *body)
{
  tc_text_set (&self->type, type);
  g_clear_pointer (&self->body, g_bytes_unref);
  self->body = g_bytes_ref (body);
}

void
tc_sip_content_append (TcSipContent *self, const TcSipContent *other)
{
  if (other != NULL && other->headers != NULL)
    g_string_append (get_headers (self), other->headers->str);
  if (other != NULL && other->body != NULL)
    tc_sip_content_set_body (self, other->type, other->body);
}

void
tc_sip_content_clear (TcSipContent *self)
{
  if (self->headers != NULL)
    g_string_free (g_steal_pointer (&self->headers), TRUE);
  g_clear_pointer (&self->type, g_free);
  g_clear_pointer (&self->body, g_bytes_unref);
}
