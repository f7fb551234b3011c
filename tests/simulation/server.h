/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "mcptt/control.h"
#include "network.h"

/* The product's decisions, inside a model of src/server/controlling.c and outbox.c. */

/* One press of the button that reached the server. */
typedef struct Alert
{
  char id[16];
  gboolean ended;
  struct Alert *repeats; /* the earlier press, if that still stood */
} Alert;

typedef struct Outbox Outbox;

typedef struct
{
  Outbox *outbox;
  const McpttNotice *body;
  Alert *alert;
  gboolean once;
  gint64 queued;
  guint attempts;
  gboolean heard; /* the station's memory of its Tocsin-Delivery-ID */
} Delivery;

struct Outbox
{
  Link *link;
  void (*hear) (Delivery *delivery, gpointer station);
  gpointer station;

  GQueue queue;
  gboolean busy;
  gint64 retry_delay;
};

typedef struct
{
  World *world;
  McpttRights rights[N_STATIONS][N_GROUPS];
  Outbox outboxes[N_STATIONS];

  Alert *standing[N_GROUPS][N_STATIONS];
  gboolean in_emergency[N_GROUPS];
  GPtrArray *alerts; /* all that there ever were; the ID is the index */
} Server;

/* Answers @transaction, and returns what it has changed. */
McpttIndicators server_handle (Server *self, guint sender, Transaction *transaction);

/* As an emergency call does. */
void server_start_emergency (Server *self, guint sender, guint group);

gboolean server_has_ended (Server *self, const char *alert_id);
void server_clear (Server *self);
