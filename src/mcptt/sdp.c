/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "mcptt/sdp.h"

#include "base/text.h"
#include "mcptt/sdp-text.h"

/* Streams get the port of "discard". A port of 0 would reject the stream, and with it the call. */
#define NO_PORT 9
#define PAYLOAD_TYPE 97

struct _McpttSdp
{
  char *host;
  char *media;
  guint32 id;
  guint32 version;

  McpttSdpSetup setup; /* with no ports if there is no media */
  gboolean allows_implicit_request;
  guint32 floor_ssrc;
  GBytes *peer_offer; /* whose streams our later offers must keep in place; may be NULL */
  McpttMedia local;
  McpttMedia remote;
};

static guint32
make_ssrc (void)
{
  /* Some peers read it as a signed number. */
  return (guint32) g_random_int_range (1, G_MAXINT32);
}

static void
write_inactive_offer (GString *media)
{
  g_string_append_printf (
      media,
      "m=audio %d RTP/AVP 97\r\ni=speech\r\na=rtpmap:97 AMR-WB/16000/1\r\na=fmtp:97 "
      "mode-change-capability=2\r\na=inactive\r\n"
      "m=application %d udp MCPTT\r\na=fmtp:MCPTT mc_priority=1;mc_floor_ssrc=1\r\n",
      NO_PORT, NO_PORT);
}

static void
write_inactive_audio (GString *media, const McpttSdpStream *stream)
{
  static const char *const echoed[] = { "rtpmap", "fmtp" };
  const char *format = stream->formats[0];

  for (guint i = 0; stream->formats[i] != NULL && i < MCPTT_SDP_MAX_FORMATS; i++)
    if (mcptt_sdp_stream_is_amr_wb (stream, stream->formats[i]))
      {
        format = stream->formats[i];
        break;
      }

  g_string_append_printf (media, "m=audio %d %s %s\r\ni=speech\r\n", NO_PORT, stream->protocol,
                          format);
  for (gsize i = 0; i < G_N_ELEMENTS (echoed); i++)
    {
      const char *value = mcptt_sdp_stream_get_attribute (stream, echoed[i], format);

      if (value != NULL)
        g_string_append_printf (media, "a=%s:%s %s\r\n", echoed[i], format, value);
    }
  g_string_append (media, "a=inactive\r\n");
}

/* It mirrors the priority, and asks for nothing that would give us the floor. */
static void
write_inactive_floor (GString *media, const McpttSdpStream *stream)
{
  const char *parameters = mcptt_sdp_stream_get_attribute (stream, "fmtp", "MCPTT");
  const char *priority = parameters != NULL ? strstr (parameters, "mc_priority=") : NULL;

  g_string_append_printf (media, "m=application %d udp MCPTT\r\na=fmtp:MCPTT ", NO_PORT);
  if (priority != NULL)
    g_string_append_printf (media, "%.*s;", (int) strcspn (priority, "; "), priority);
  g_string_append (media, "mc_floor_ssrc=1\r\n");
}

static void
write_audio (GString *media, const McpttMedia *local)
{
  guint type = local->payload_type;
  const char *separator = ";mode-set=";

  g_string_append_printf (media,
                          "m=audio %u RTP/AVP %u\r\ni=speech\r\na=rtpmap:%u AMR-WB/16000/1\r\n"
                          "a=fmtp:%u mode-change-capability=2;max-red=0",
                          local->audio.port, type, type, type);
  if (local->layout == MCPTT_LAYOUT_OCTET_ALIGNED)
    g_string_append (media, ";octet-align=1");
  for (guint mode = 0; local->mode_set >> mode != 0; mode++)
    if ((local->mode_set >> mode & 1) != 0)
      {
        g_string_append_printf (media, "%s%u", separator, mode);
        separator = ",";
      }

  g_string_append (media, "\r\na=ptime:20\r\na=maxptime:240\r\n");
  if (!local->sends || !local->receives)
    g_string_append (media, local->sends ? "a=sendonly\r\n" : "a=recvonly\r\n");
}

static void
add_number (GString *parameters, const char *name, guint32 value)
{
  g_autofree char *item = value != 0 ? g_strdup_printf ("%s=%u", name, value) : NULL;

  tc_text_append_item (parameters, ";", item);
}

static void
write_floor (GString *media, const McpttMedia *local)
{
  const McpttFloorOptions *options = &local->options;
  g_autoptr (GString) parameters = g_string_new (options->queueing ? "mc_queueing" : NULL);

  add_number (parameters, "mc_priority", options->priority);
  tc_text_append_item (parameters, ";", options->granted ? "mc_granted" : NULL);
  tc_text_append_item (parameters, ";", options->implicit_request ? "mc_implicit_request" : NULL);
  add_number (parameters, "mc_ssrc", options->audio_ssrc);
  add_number (parameters, "mc_floor_ssrc", options->floor_ssrc);

  g_string_append_printf (media, "m=application %u udp MCPTT\r\n", local->floor.port);
  if (parameters->len > 0)
    g_string_append_printf (media, "a=fmtp:MCPTT %s\r\n", parameters->str);
}

/* RFC 3264 6: a stream that we do not take keeps its place. */
static gboolean
write_answer (GString *media, GBytes *offer, const McpttMedia *local)
{
  g_auto (McpttSdpText) text = { NULL };
  gboolean is_live = local->speech == MCPTT_SPEECH_USABLE;

  if (!mcptt_sdp_text_parse (&text, offer))
    return FALSE;

  for (guint i = 0; i < text.streams->len; i++)
    {
      const McpttSdpStream *stream = &g_array_index (text.streams, McpttSdpStream, i);

      if (is_live && i == local->audio_stream)
        write_audio (media, local);
      else if (is_live && local->floor.port != 0 && i == local->floor_stream)
        write_floor (media, local);
      else if (!is_live && mcptt_sdp_stream_is_audio (stream))
        write_inactive_audio (media, stream);
      else if (!is_live && mcptt_sdp_stream_is_floor (stream))
        write_inactive_floor (media, stream);
      else
        g_string_append_printf (media, "m=%s 0 %s %s\r\n", stream->media, stream->protocol,
                                stream->formats[0]);
    }

  return TRUE;
}

gboolean
mcptt_sdp_can_answer (GBytes *offer)
{
  g_auto (McpttSdpText) text = { NULL };

  return offer == NULL || mcptt_sdp_text_parse (&text, offer);
}

/* An answer has no floor parameter that the offer lacked. */
static McpttMedia
choose_answer (const McpttSdp *self, const McpttMedia *offer)
{
  const McpttSdpSetup *setup = &self->setup;
  const McpttFloorOptions *offered = &offer->options;
  gboolean takes_request =
      setup->is_server && self->allows_implicit_request && offered->implicit_request;
  McpttMedia answer = *offer;

  if (setup->audio_port == 0 || offer->speech != MCPTT_SPEECH_USABLE)
    return (McpttMedia){ .speech = MCPTT_SPEECH_ABSENT };

  answer.audio = (McpttEndpoint){ .port = setup->audio_port };
  answer.floor = (McpttEndpoint){ .port = offer->floor.port != 0 ? setup->floor_port : 0 };
  answer.sends = offer->receives;
  answer.receives = offer->sends;
  answer.options = (McpttFloorOptions){
    .queueing = offered->queueing,
    .priority = setup->is_server ? MIN (offered->priority, setup->priority) : offered->priority,
    .implicit_request = takes_request,
    .audio_ssrc = takes_request ? make_ssrc () : 0,
    .floor_ssrc = offered->floor_ssrc != 0 ? self->floor_ssrc : 0,
  };
  return answer;
}

static void
choose_offer (McpttSdp *self)
{
  McpttFloorOptions *options = &self->local.options;

  if (self->peer_offer == NULL && self->setup.audio_port != 0)
    self->local = (McpttMedia){
      .speech = MCPTT_SPEECH_USABLE,
      .audio.port = self->setup.audio_port,
      .payload_type = PAYLOAD_TYPE,
      .layout = self->setup.layout,
      .sends = TRUE,
      .receives = TRUE,
      .floor.port = self->setup.floor_port,
      .options = { .queueing = TRUE,
                   .priority = self->setup.priority,
                   .floor_ssrc = self->floor_ssrc },
    };

  options->implicit_request = !self->setup.is_server && self->allows_implicit_request;
  options->granted = options->implicit_request;
  options->audio_ssrc = 0;
}

static void
take_remote (McpttSdp *self, const McpttMedia *remote, gboolean answers_request)
{
  self->remote = *remote;
  self->remote.options.granted &= answers_request;
  self->remote.options.implicit_request &= answers_request;
}

static void
write_media (McpttSdp *self, GString *media)
{
  if (self->peer_offer != NULL)
    write_answer (media, self->peer_offer, &self->local);
  else if (self->local.speech == MCPTT_SPEECH_USABLE)
    {
      write_audio (media, &self->local);
      write_floor (media, &self->local);
    }
  else
    write_inactive_offer (media);
}

GBytes *
mcptt_sdp_describe (McpttSdp *self, GBytes *offer)
{
  const char *family = strchr (self->host, ':') != NULL ? "IP6" : "IP4";
  g_autoptr (GString) media = g_string_new (NULL);
  McpttMedia offered;
  char *text;

  if (offer != NULL && mcptt_media_parse (&offered, offer))
    {
      g_clear_pointer (&self->peer_offer, g_bytes_unref);
      self->peer_offer = g_bytes_ref (offer);
      self->local = choose_answer (self, &offered);
      take_remote (self, &offered, FALSE);
    }
  else
    choose_offer (self);

  self->allows_implicit_request = FALSE;
  write_media (self, media);
  if (g_strcmp0 (media->str, self->media) != 0)
    {
      tc_text_set (&self->media, media->str);
      self->version++;
    }

  text = g_strdup_printf ("v=0\r\no=- %u %u IN %s %s\r\ns=-\r\nc=IN %s %s\r\nt=0 0\r\n%s", self->id,
                          self->version, family, self->host, family, self->host, self->media);
  return g_bytes_new_take (text, strlen (text));
}

void
mcptt_sdp_take_answer (McpttSdp *self, GBytes *answer)
{
  McpttMedia remote;

  if (mcptt_media_parse (&remote, answer))
    take_remote (self, &remote, self->local.options.implicit_request);
}

void
mcptt_sdp_set_media (McpttSdp *self, const McpttSdpSetup *setup)
{
  self->setup = *setup;
}

void
mcptt_sdp_allow_implicit_request (McpttSdp *self)
{
  self->allows_implicit_request = TRUE;
}

const McpttMedia *
mcptt_sdp_get_local (McpttSdp *self)
{
  return &self->local;
}

const McpttMedia *
mcptt_sdp_get_remote (McpttSdp *self)
{
  return &self->remote;
}

McpttSdp *
mcptt_sdp_new (const char *host)
{
  McpttSdp *self = g_new (McpttSdp, 1);

  *self = (McpttSdp){ .host = g_strdup (host), .id = g_random_int (), .floor_ssrc = make_ssrc () };
  return self;
}

void
mcptt_sdp_free (McpttSdp *self)
{
  g_clear_pointer (&self->peer_offer, g_bytes_unref);
  g_free (self->host);
  g_free (self->media);
  g_free (self);
}
