/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/sofia.h"

#include <gio/gio.h>
#include <sofia-sip/msg_header.h>
#include <sofia-sip/sip_tag.h>
#include <sofia-sip/tport.h>

#include "base/text.h"

/* This is over the limit for a body, so a body that is cut off here is refused later. */
#define MAX_INFLATED_SIZE ((gsize) 256 * 1024)

const char *
tc_sip_get_header_name (const msg_header_t *header)
{
  if (header->sh_class == sip_unknown_class)
    return header->sh_unknown->un_name;
  if (header->sh_class == sip_error_class)
    return header->sh_error->er_name;

  return header->sh_class->hc_name;
}

const msg_header_t *
tc_sip_find_header (msg_t *msg, const msg_header_t *previous, const char *name)
{
  for (const msg_header_t *header = previous != NULL ? previous->sh_succ : *msg_chain_head (msg);
       header != NULL; header = header->sh_succ)
    {
      const char *found = tc_sip_get_header_name (header);

      if (found != NULL && tc_text_equal_caseless (found, name))
        return header;
    }

  return NULL;
}

const char *
tc_sip_get_header_value (msg_t *msg, const msg_header_t *header)
{
  const char *colon;

  if (header->sh_class == sip_unknown_class)
    return header->sh_unknown->un_value;
  if (header->sh_class != sip_error_class)
    return sip_header_as_string (msg_home (msg), (const sip_header_t *) header);

  /* A header that the stack cannot parse, such as a Warning in free text, is still worth reading.
   */
  colon = header->sh_data != NULL ? memchr (header->sh_data, ':', header->sh_len) : NULL;
  if (colon == NULL)
    return "";
  return g_strstrip (su_strndup (
      msg_home (msg), colon + 1,
      (isize_t) (header->sh_len - (gsize) (colon + 1 - (const char *) header->sh_data))));
}

const char *
tc_sip_get_header (msg_t *msg, const char *name)
{
  const msg_header_t *header = tc_sip_find_header (msg, NULL, name);

  return header != NULL ? tc_sip_get_header_value (msg, header) : NULL;
}

/* RFC 3261 20.12. NULL if @body does not inflate. */
static GBytes *
inflate (GBytes *body, const char *encoding)
{
  gboolean is_gzip = strcasestr (encoding, "gzip") != NULL;
  g_autoptr (GZlibDecompressor) inflater = NULL;
  g_autofree char *plain = NULL;
  gsize consumed = 0;
  gsize length = 0;

  if (g_bytes_get_size (body) == 0 || (!is_gzip && strcasestr (encoding, "deflate") == NULL))
    return NULL;

  inflater = g_zlib_decompressor_new (is_gzip ? G_ZLIB_COMPRESSOR_FORMAT_GZIP
                                              : G_ZLIB_COMPRESSOR_FORMAT_ZLIB);
  plain = g_malloc (MAX_INFLATED_SIZE);
  if (g_converter_convert (G_CONVERTER (inflater), g_bytes_get_data (body, NULL),
                           g_bytes_get_size (body), plain, MAX_INFLATED_SIZE,
                           G_CONVERTER_INPUT_AT_END, &consumed, &length, NULL)
      == G_CONVERTER_ERROR)
    return NULL;

  return g_bytes_new (plain, length);
}

GBytes *
tc_sip_read_body (msg_t *msg)
{
  const char *encoding = tc_sip_get_header (msg, "Content-Encoding");
  GByteArray *pieces = g_byte_array_new ();
  g_autoptr (GBytes) body = NULL;
  GBytes *inflated;

  /* Over a stream, a large body comes in pieces. */
  for (const sip_payload_t *piece = sip_object (msg)->sip_payload; piece != NULL;
       piece = piece->pl_next)
    g_byte_array_append (pieces, (const guint8 *) piece->pl_data, (guint) piece->pl_len);
  body = g_byte_array_free_to_bytes (pieces);

  inflated = encoding != NULL ? inflate (body, encoding) : NULL;
  return inflated != NULL ? inflated : g_steal_pointer (&body);
}

gboolean
tc_sip_add_content (msg_t *msg, const TcSipContent *content)
{
  sip_t *sip = sip_object (msg);
  sip_payload_t *payload;

  if (content == NULL)
    return TRUE;
  if (content->headers != NULL
      && sip_add_tl (msg, sip, SIPTAG_HEADER_STR (content->headers->str), TAG_END ()) < 0)
    return FALSE;
  if (content->body == NULL)
    return TRUE;

  payload = sip_payload_create (msg_home (msg), g_bytes_get_data (content->body, NULL),
                                (isize_t) g_bytes_get_size (content->body));
  return (content->type == NULL
          || sip_add_make (msg, sip, sip_content_type_class, content->type) >= 0)
         && sip_header_insert (msg, sip, (sip_header_t *) payload) == 0;
}

tport_t *
tc_sip_find_connection (nta_agent_t *nta, const TcSipAddress *peer)
{
  g_autofree char *port = g_strdup_printf ("%u", peer->port);
  tp_name_t name = {
    .tpn_proto = "tcp", .tpn_canon = peer->host, .tpn_host = peer->host, .tpn_port = port
  };
  tport_t *transport = tport_by_name (nta_agent_tports (nta), &name);

  return transport != NULL && tport_is_secondary (transport) ? transport : NULL;
}
