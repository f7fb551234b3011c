/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "server/relay.h"

#include <glib/gi18n.h>

#include "base/program.h"
#include "media/thread.h"

struct _TcRelay
{
  const TcServerConfig *config;
  TcMediaThread *thread; /* NULL until the first call */
};

struct _TcRelayedCall
{
  TcMediaThread *thread;
  char *name;
  TcPorts *ports;
  guint talk_limit;
  TcConference *conference; /* for that thread alone */
};

typedef struct
{
  TcRelayedCall *call;
  McpttPriority priority;
  gconstpointer key;
  TcMemberSetup *setup;
  guint32 audio_ssrc;
} Arguments;

static void
pass (TcMediaFunc func, Arguments arguments)
{
  tc_media_thread_call (arguments.call->thread, func, g_memdup2 (&arguments, sizeof arguments));
}

static void
do_open (gpointer data)
{
  TcRelayedCall *self = data;

  self->conference = tc_conference_new (self->name, self->ports, self->talk_limit);
}

TcRelayedCall *
tc_relay_open (TcRelay *self, const char *name)
{
  const TcServerMedia *media = &self->config->media;
  g_autoptr (GError) error = NULL;
  TcPorts *ports = tc_ports_open (media->address.host, media->ports, &error);
  TcRelayedCall *call;

  if (ports == NULL)
    {
      tc_program_say (_ ("The call of %s has no audio. %s"), name, error->message);
      return NULL;
    }

  if (self->thread == NULL)
    self->thread = tc_media_thread_new ("relay");

  call = g_new (TcRelayedCall, 1);
  *call = (TcRelayedCall){ self->thread, g_strdup (name), ports, media->talk_limit };
  tc_media_thread_call (self->thread, do_open, call);
  return call;
}

static void
do_close (gpointer data)
{
  TcRelayedCall *self = data;

  tc_ports_unref (self->ports);
  tc_conference_free (self->conference);
  g_free (self->name);
  g_free (self);
}

void
tc_relayed_call_close (TcRelayedCall *self)
{
  tc_media_thread_call (self->thread, do_close, self);
}

TcPorts *
tc_relayed_call_get_ports (TcRelayedCall *self)
{
  return self->ports;
}

static void
do_set_priority (gpointer data)
{
  g_autofree Arguments *given = data;

  tc_conference_set_priority (given->call->conference, given->priority);
}

void
tc_relayed_call_set_priority (TcRelayedCall *self, McpttPriority priority)
{
  pass (do_set_priority, (Arguments){ self, .priority = priority });
}

static void
do_set_member (gpointer data)
{
  g_autofree Arguments *given = data;

  tc_conference_set_member (given->call->conference, given->key, given->setup);
  g_free (given->setup);
}

void
tc_relayed_call_set_member (TcRelayedCall *self, gconstpointer key, const TcMemberSetup *setup)
{
  pass (do_set_member, (Arguments){ self, .key = key, .setup = g_memdup2 (setup, sizeof *setup) });
}

static void
do_request_floor (gpointer data)
{
  g_autofree Arguments *given = data;

  tc_conference_request_floor (given->call->conference, given->key, given->audio_ssrc);
}

void
tc_relayed_call_request_floor (TcRelayedCall *self, gconstpointer key, guint32 audio_ssrc)
{
  pass (do_request_floor, (Arguments){ self, .key = key, .audio_ssrc = audio_ssrc });
}

TcRelay *
tc_relay_new (const TcServerConfig *config)
{
  TcRelay *self = g_new (TcRelay, 1);

  *self = (TcRelay){ config };
  return self;
}

void
tc_relay_free (TcRelay *self)
{
  g_clear_pointer (&self->thread, tc_media_thread_free);
  g_free (self);
}
