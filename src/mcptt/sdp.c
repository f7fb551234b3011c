/* SPDX-License-Identifier: GPL-3.0-or-later */

/* sofia-sip's sdp_parse() is no choice for a peer's bytes: on some malformed lines it allocates
 * until the memory is gone. An answer needs the media lines and two attributes, no more. */

#include "mcptt/sdp.h"

#include "base/text.h"

/* Streams get the port of "discard". A port of 0 would reject the stream, and with it the call. */
#define NO_PORT 9

#define MAX_STREAMS 64
#define MAX_FORMATS 128

/* The words of "m=audio 4000 RTP/AVP 0 97". */
enum
{
  WORD_MEDIA,
  WORD_PORT,
  WORD_PROTOCOL,
  WORD_FORMATS
};

struct _McpttSdp
{
  char *host;
  char *media;
  guint32 id;
  guint32 version;
};

static char *
offer_media (void)
{
  return g_strdup_printf (
      "m=audio %d RTP/AVP 97\r\ni=speech\r\na=rtpmap:97 AMR-WB/16000/1\r\na=fmtp:97 "
      "mode-change-capability=2\r\na=inactive\r\n"
      "m=application %d udp MCPTT\r\na=fmtp:MCPTT mc_priority=1;mc_floor_ssrc=1\r\n",
      NO_PORT, NO_PORT);
}

/* What follows "a=NAME:FORMAT " among a stream's @lines, or NULL. */
static const char *
find_attribute (char **lines, const char *name, const char *format)
{
  g_autofree char *start = g_strdup_printf ("a=%s:%s ", name, format);
  gsize length = strlen (start);

  for (; *lines != NULL && !g_str_has_prefix (*lines, "m="); lines++)
    if (g_ascii_strncasecmp (*lines, start, length) == 0)
      return *lines + length + strspn (*lines + length, " ");

  return NULL;
}

static void
answer_audio (GString *media, char **words, char **lines)
{
  static const char *const echoed[] = { "rtpmap", "fmtp" };
  const char *format = words[WORD_FORMATS];

  for (guint i = WORD_FORMATS; words[i] != NULL && i < WORD_FORMATS + MAX_FORMATS; i++)
    {
      const char *codec = find_attribute (lines, "rtpmap", words[i]);

      if (codec != NULL && g_ascii_strncasecmp (codec, "AMR-WB/", strlen ("AMR-WB/")) == 0)
        {
          format = words[i];
          break;
        }
    }

  g_string_append_printf (media, "m=audio %d %s %s\r\ni=speech\r\n", NO_PORT, words[WORD_PROTOCOL],
                          format);
  for (gsize i = 0; i < G_N_ELEMENTS (echoed); i++)
    {
      const char *value = find_attribute (lines, echoed[i], format);

      if (value != NULL)
        g_string_append_printf (media, "a=%s:%s %s\r\n", echoed[i], format, value);
    }
  g_string_append (media, "a=inactive\r\n");
}

/* The answer mirrors the priority, and asks for nothing that would give us the floor. */
static void
answer_floor_control (GString *media, char **lines)
{
  const char *parameters = find_attribute (lines, "fmtp", "MCPTT");
  const char *priority = parameters != NULL ? strstr (parameters, "mc_priority=") : NULL;

  g_string_append_printf (media, "m=application %d udp MCPTT\r\na=fmtp:MCPTT ", NO_PORT);
  if (priority != NULL)
    g_string_append_printf (media, "%.*s;", (int) strcspn (priority, "; "), priority);
  g_string_append (media, "mc_floor_ssrc=1\r\n");
}

/* @lines starts at the stream's media line. FALSE if that cannot be read. */
static gboolean
answer_stream (GString *media, char **lines)
{
  const char *line = *lines + strlen ("m=");
  g_auto (GStrv) words = NULL;
  gboolean offered;

  if (!g_regex_match_simple ("^[a-z]+ +\\d{1,5}(/\\d+)? +[\\w/]+ +[\\w.*-][\\w.* -]*$", line,
                             G_REGEX_RAW | G_REGEX_CASELESS, 0))
    return FALSE;

  words = tc_text_split_words (line);
  offered = g_ascii_strtoull (words[WORD_PORT], NULL, 10) != 0;

  if (offered && g_ascii_strcasecmp (words[WORD_MEDIA], "audio") == 0
      && strcasestr (words[WORD_PROTOCOL], "RTP") != NULL)
    answer_audio (media, words, lines + 1);
  else if (offered && g_ascii_strcasecmp (words[WORD_FORMATS], "MCPTT") == 0)
    answer_floor_control (media, lines + 1);
  else
    g_string_append_printf (media, "m=%s 0 %s %s\r\n", words[WORD_MEDIA], words[WORD_PROTOCOL],
                            words[WORD_FORMATS]);

  return TRUE;
}

char *
mcptt_sdp_answer_media (GBytes *offer)
{
  g_autofree char *text = tc_text_decode (offer);
  /* The lines are made printable, because the answer echoes parts of them. */
  g_auto (GStrv) lines = tc_text_printable_lines (text != NULL ? text : "");
  g_autoptr (GString) media = g_string_new (NULL);
  guint streams = 0;

  for (char **line = lines; *line != NULL; line++)
    if (g_str_has_prefix (*line, "m=") && (++streams > MAX_STREAMS || !answer_stream (media, line)))
      return NULL;

  return media->len > 0 ? g_strdup (media->str) : NULL;
}

gboolean
mcptt_sdp_can_answer (GBytes *offer)
{
  g_autofree char *media = offer != NULL ? mcptt_sdp_answer_media (offer) : NULL;

  return offer == NULL || media != NULL;
}

GBytes *
mcptt_sdp_describe (McpttSdp *self, GBytes *offer)
{
  g_autofree char *media = offer != NULL ? mcptt_sdp_answer_media (offer) : NULL;
  const char *family = strchr (self->host, ':') != NULL ? "IP6" : "IP4";
  char *text;

  if (media != NULL && !g_str_equal (media, self->media))
    {
      tc_text_set (&self->media, media);
      self->version++;
    }

  text = g_strdup_printf ("v=0\r\no=- %u %u IN %s %s\r\ns=-\r\nc=IN %s %s\r\nt=0 0\r\n%s", self->id,
                          self->version, family, self->host, family, self->host, self->media);
  return g_bytes_new_take (text, strlen (text));
}

McpttSdp *
mcptt_sdp_new (const char *host)
{
  McpttSdp *self = g_new (McpttSdp, 1);

  *self = (McpttSdp){
    .host = g_strdup (host), .media = offer_media (), .id = g_random_int (), .version = 1
  };
  return self;
}

void
mcptt_sdp_free (McpttSdp *self)
{
  g_free (self->host);
  g_free (self->media);
  g_free (self);
}
