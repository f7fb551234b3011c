/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/pending-response.h"
#include "mcptt/alerting.h"
#include "mcptt/off-network.h"

/* Whoever keeps what a client hears. Each part of the client calls it directly. */

typedef enum
{
  TC_CALL_LEFT,
  TC_CALL_JOINED,
  TC_CALL_DECLINED,
  TC_CALL_RINGING
} TcCallState;

/* A change in a group call, or in a private call. */
typedef struct
{
  const char *group;
  const char *user; /* the other party of a private call, which has no group */
  TcCallState state;
  McpttFlag audio;     /* whether it can be heard; absent if the desk has not asked for that */
  const char *problem; /* why it cannot, or NULL */
} TcCallNews;

/* How the user's own alert is getting through to the server. */
typedef struct
{
  const GPtrArray *groups; /* on which the server has yet to accept it */
  gint64 pressed;          /* when the oldest of those was raised, in Unix microseconds */
  const char *failure;     /* why it is being tried again, or NULL */
  McpttFlag received;      /* whether the receipt of the last came, once that is known */
} TcRaiseState;

/* The user's own alert, on the network and off it. */
typedef struct
{
  McpttMea mea;
  gboolean in_emergency;
  const GPtrArray *groups;             /* on which the server holds it */
  const GPtrArray *off_network_groups; /* on which it is being multicast */
  TcRaiseState raise;
} TcOwnState;

typedef struct
{
  /* For an alert: 0 to take it, or the seconds after which it may be offered again. */
  guint (*pushes_back) (const McpttNotice *notice, TcSipMessage *request, gpointer data);
  /* A notice to keep. The listener sends @response once it has. */
  void (*notice) (const McpttNotice *notice, TcPendingResponse *response, gpointer data);
  /* A notice that has come before. The listener sends @response once it has kept that one. */
  void (*repeated) (TcPendingResponse *response, gpointer data);
  /* An end that a request of ours has brought about, or its outcome. @receipt may be NULL. */
  void (*effect) (McpttEffectKind kind, const McpttRequest *request, TcSipMessage *receipt,
                  gpointer data);
  /* Where a user is, just before the request that asked is finished. */
  void (*located) (const char *user, const McpttPosition *position, TcSipMessage *report,
                   gpointer data);
  void (*own_state) (const TcOwnState *state, gpointer data);
  /* Of the calls that are declined, only those in an emergency or imminent peril are told. */
  void (*call) (const TcCallNews *news, gpointer data);
  /* Any effect but MCPTT_OFF_SEND. @datagram is the one behind it, or NULL. */
  void (*heard_off_network) (McpttOffEffect effect, const McpttMonp *message, GBytes *datagram,
                             gpointer data);
  /* @problem is NULL while the client is listening off-network. */
  void (*off_network_health) (const char *problem, gpointer data);
  /* A request from an untrusted address, which has been refused already. */
  void (*stranger) (TcSipMessage *request, gpointer data);

  gpointer data;
} TcListener;
