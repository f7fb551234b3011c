/* SPDX-License-Identifier: GPL-3.0-or-later */

#include "network.h"

#include "mcptt/body.h"

#define T1 MILLISECONDS (500)
#define T2 SECONDS (4)
#define TIMER_F (64 * T1)

static void
transmit (Transaction *transaction, Action arrive)
{
  Link *link = transaction->link;
  World *world = link->world;
  guint trouble = world->now < link->heals ? link->trouble : 0;

  if (world->now < MIN (link->dead_until, link->heals) || world_happens (world, trouble))
    return;

  do
    {
      gint64 longest = world_happens (world, trouble) ? SECONDS (4) : MILLISECONDS (40);

      world_schedule (world, world_pick (world, longest), arrive, transaction);
    }
  while (world_happens (world, trouble / 2));
}

static void
finish (Transaction *self, gboolean timed_out)
{
  if (self->finished)
    return;

  self->finished = TRUE;
  self->timed_out = timed_out;
  self->on_result (self);
}

static void
on_response (gpointer data)
{
  finish (data, FALSE);
}

static void
on_timer_f (gpointer data)
{
  finish (data, TRUE);
}

static void
on_request (gpointer data)
{
  Transaction *self = data;

  if (self->status == 0)
    self->on_request (self);
  transmit (self, on_response);
}

static void
on_timer_e (gpointer data)
{
  Transaction *self = data;

  if (self->finished)
    return;

  transmit (self, on_request);
  self->interval = CLAMP (2 * self->interval, T1, T2);
  world_schedule (self->link->world, self->interval, on_timer_e, self);
}

void
link_send (Link *self, Transaction transaction)
{
  Transaction *kept = world_alloc (self->world, sizeof *kept);

  *kept = transaction;
  kept->link = self;
  world_schedule (self->world, TIMER_F, on_timer_f, kept);
  on_timer_e (kept);
}

static char *
describe (const McpttInfo *info)
{
  const struct
  {
    const char *name;
    const char *text;
    McpttFlag flag;
  } fields[] = {
    { " to=", info->request_uri },
    { " from=", info->calling_user },
    { " group=", info->calling_group },
    { " originated-by=", info->originated_by },
    { " client=", info->client_id },
    { " alert=", NULL, info->alert },
    { " emergency=", NULL, info->emergency },
    { " alert-rcvd=", NULL, info->alert_rcvd },
    { " emergency-rcvd=", NULL, info->emergency_rcvd },
  };

  GString *text = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (fields); i++)
    if (fields[i].text != NULL)
      g_string_append (g_string_append (text, fields[i].name), fields[i].text);
    else if (fields[i].flag != MCPTT_FLAG_ABSENT)
      g_string_append (g_string_append (text, fields[i].name),
                       fields[i].flag == MCPTT_FLAG_TRUE ? "true" : "false");

  return g_string_free (text, FALSE);
}

const McpttNotice *
network_encode (const McpttInfo *info)
{
  static GHashTable *known;
  g_autofree char *key = describe (info);
  McpttNotice *notice;

  if (known == NULL)
    known = g_hash_table_new (g_str_hash, g_str_equal);

  notice = g_hash_table_lookup (known, key);
  if (notice == NULL)
    {
      g_autoptr (GBytes) xml = mcptt_info_write (info, MCPTT_DIALECT_STANDARD);

      notice = mcptt_notice_read (MCPTT_TYPE_INFO, xml, info->request_uri);
      g_hash_table_insert (known, g_steal_pointer (&key), notice);
    }

  return notice;
}

void
network_trace (World *world, const char *who, const char *verb, const McpttInfo *info)
{
  g_autofree char *text = world->tracing ? describe (info) : NULL;

  if (text != NULL)
    world_trace (world, "%s %s%s", who, verb, text);
}
