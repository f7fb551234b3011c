/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/link/connection.h"
#include "client/link/sign-on-step.h"
#include "client/listener.h"
#include "client/oidc/login.h"
#include "client/reason.h"

/* TcLink signs on, stays signed on, and says truthfully whether alerts can reach us. */
typedef struct _TcLink TcLink;

typedef enum
{
  TC_LINK_CONNECTING,
  TC_LINK_READY, /* registered, and every group's affiliation confirmed */
  TC_LINK_DEGRADED,
  TC_LINK_LOST,
} TcLinkState;

/* As in the journal and in JSON; NULL-terminated. */
extern const char *const tc_link_state_names[];

typedef enum
{
  TC_PROGRESS_NOT_NEEDED,
  TC_PROGRESS_WAITING,
  TC_PROGRESS_DONE,
  TC_PROGRESS_FAILED
} TcProgress;

typedef struct
{
  /* The state, its reason, a step's progress, a group's affiliation, the sign-in or the account's
   * documents may have changed. */
  void (*changed) (gpointer data);
  void (*request) (TcSipMessage *request, gpointer data);
  void (*stopped) (gpointer data);
} TcLinkHandlers;

/* It keeps @account's documents up to date. */
TcLink *tc_link_new (TcAccount *account, const TcListener *listener, const TcLinkHandlers *handlers,
                     gpointer data);
void tc_link_free (TcLink *self);

/* Signs on, afresh if need be. */
void tc_link_start (TcLink *self);

/* Signs off, and calls the stopped handler within a second. */
void tc_link_stop (TcLink *self);

/* For a desk with no proxy: its state is that of off-network, whose @problem may be NULL. */
void tc_link_follow_off_network (TcLink *self, const char *problem);

/* Lets the link learn from the answer to somebody else's request. If that casts doubt on the link,
 * it checks itself at once, and moves to the next proxy if need be. */
void tc_link_observe (TcLink *self, const TcSipResult *result);

/* The link is degraded for as long as a group of the profile is not @wanted. */
void tc_link_set_affiliation (TcLink *self, const char *group, gboolean wanted);

TcConnection *tc_link_get_connection (TcLink *self);
/* NULL without OpenID Connect. */
TcLogin *tc_link_get_login (TcLink *self);

/* Which document is out of date and why, or NULL. */
const char *tc_link_get_documents_problem (TcLink *self);

TcLinkState tc_link_get_state (TcLink *self);
TcReason tc_link_get_reason (TcLink *self);
/* The reason in plain words, with its details. */
const char *tc_link_get_explanation (TcLink *self);

/* For a lost link, the Unix time at which it was last known to work; else 0. */
gint64 tc_link_get_deaf_since (TcLink *self);

/* Whether it has lost one proxy and is trying the next at once. */
gboolean tc_link_is_failing_over (TcLink *self);

/* *@out_failure is set for TC_PROGRESS_FAILED. */
TcProgress tc_link_get_progress (TcLink *self, TcSignOnStep step, const char **out_failure);

/* Whether the server accepts our affiliation and then confirms none of it. */
gboolean tc_link_is_affiliation_ignored (TcLink *self);

/* The groups that we want to hear, and whether we do. */
const GPtrArray *tc_link_get_groups (TcLink *self);
gboolean tc_link_is_affiliated (TcLink *self, const char *group);

/* The functional alias, once the server has activated it; else NULL. */
const char *tc_link_get_active_alias (TcLink *self);
