/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "sip/sdp.h"

#include <sofia-sip/sdp.h>

/* "discard": a port of 0 would reject the stream, and with it the call. */
#define NO_PORT 9

char *
tc_sdp_make_offer (void)
{
  return g_strdup_printf (
      "m=audio %d RTP/AVP 97\r\ni=speech\r\na=rtpmap:97 AMR-WB/16000/1\r\na=fmtp:97 "
      "mode-change-capability=2\r\na=inactive\r\n"
      "m=application %d udp MCPTT\r\na=fmtp:MCPTT mc_priority=1;mc_floor_ssrc=1\r\n",
      NO_PORT, NO_PORT);
}

static void
answer_audio (GString *media, const sdp_media_t *offered)
{
  const sdp_rtpmap_t *codec = offered->m_rtpmaps;

  for (const sdp_rtpmap_t *other = codec; other != NULL; other = other->rm_next)
    if (other->rm_encoding != NULL && g_ascii_strcasecmp (other->rm_encoding, "AMR-WB") == 0)
      {
        codec = other;
        break;
      }

  g_string_append_printf (media, "m=audio %d %s %u\r\ni=speech\r\n", NO_PORT, offered->m_proto_name,
                          codec->rm_pt);
  if (codec->rm_encoding != NULL && *codec->rm_encoding != '\0')
    g_string_append_printf (media, "a=rtpmap:%u %s/%lu\r\n", codec->rm_pt, codec->rm_encoding,
                            codec->rm_rate);
  if (codec->rm_fmtp != NULL)
    g_string_append_printf (media, "a=fmtp:%u %s\r\n", codec->rm_pt, codec->rm_fmtp);
  g_string_append (media, "a=inactive\r\n");
}

/* It mirrors the priority, and asks for nothing that would give us the floor. */
static void
answer_floor_control (GString *media, const sdp_media_t *offered)
{
  const sdp_attribute_t *parameters = sdp_attribute_find (offered->m_attributes, "fmtp");
  const char *priority = parameters != NULL && parameters->a_value != NULL
                             ? strstr (parameters->a_value, "mc_priority=")
                             : NULL;

  g_string_append_printf (media, "m=application %d udp MCPTT\r\na=fmtp:MCPTT ", NO_PORT);
  if (priority != NULL)
    g_string_append_printf (media, "%.*s;", (int) strcspn (priority, "; "), priority);
  g_string_append (media, "mc_floor_ssrc=1\r\n");
}

/* The parser is old and lenient, and what it reads is echoed: it gets plain media lines only. */
static gboolean
is_plain (const char *text)
{
  return !g_regex_match_simple ("[^\\t\\r\\n -~\\x80-\\xff]|(^|[\\r\\n])[ \\t]*m[ \\t]*=(?![a-z]+ "
                                "\\d{1,5}(/\\d)? [\\w/]+( [\\w.*-]+)+ *[\\r\\n])",
                                text, G_REGEX_RAW, 0);
}

char *
tc_sdp_make_answer (GBytes *offer)
{
  g_autofree char *text = g_strndup (g_bytes_get_data (offer, NULL), g_bytes_get_size (offer));
  g_autofree char *ended = g_strconcat (text != NULL ? text : "", "\r\n", NULL);
  g_autoptr (GString) media = g_string_new (NULL);
  sdp_parser_t *parser =
      is_plain (ended) ? sdp_parse (NULL, ended, (issize_t) strlen (ended), 0) : NULL;
  const sdp_session_t *session = sdp_session (parser);

  for (const sdp_media_t *offered = session != NULL ? session->sdp_media : NULL; offered != NULL;
       offered = offered->m_next)
    {
      g_autofree char *format =
          offered->m_format != NULL
              ? g_strdup (offered->m_format->l_text)
              : g_strdup_printf ("%u", offered->m_rtpmaps != NULL ? offered->m_rtpmaps->rm_pt : 0);

      if (offered->m_port != 0 && offered->m_type == sdp_media_audio && offered->m_rtpmaps != NULL)
        answer_audio (media, offered);
      else if (offered->m_port != 0 && g_ascii_strcasecmp (format, "MCPTT") == 0)
        answer_floor_control (media, offered);
      else
        g_string_append_printf (media, "m=%s 0 %s %s\r\n", offered->m_type_name,
                                offered->m_proto_name, format);
    }

  g_clear_pointer (&parser, sdp_parser_free);
  return media->len > 0 ? g_strdup (media->str) : NULL;
}

GBytes *
tc_sdp_write (const char *host, guint32 id, guint32 version, const char *media)
{
  const char *family = strchr (host, ':') != NULL ? "IP6" : "IP4";
  char *text = g_strdup_printf ("v=0\r\no=- %u %u IN %s %s\r\ns=-\r\nc=IN %s %s\r\nt=0 0\r\n%s", id,
                                version, family, host, family, host, media);

  return g_bytes_new_take (text, strlen (text));
}
