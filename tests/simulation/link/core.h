/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include "client/account.h"

/* SimCore is all that lies beyond one desk: a NAT, a lossy path, a SIP core and an MCPTT server. It
 * speaks SIP on a loopback socket, and knows whether an alert would get through. */
typedef struct _SimCore SimCore;

typedef enum
{
  SIM_CORE_STRICT,          /* answers 403 unless the flow is registered */
  SIM_CORE_LENIENT,         /* passes anything on, and tells of its registrations by "reg" */
  SIM_CORE_DROPS_OPTIONS,   /* is strict, and drops an OPTIONS that is not for itself */
  SIM_CORE_FORBIDS_OPTIONS, /* is strict, and answers 403 to every OPTIONS */
  SIM_N_CORE_KINDS
} SimCoreKind;

typedef enum
{
  SIM_FAULT_NEW_MAPPING,
  SIM_FAULT_FORGOTTEN,
  SIM_FAULT_CORE_RESTART,
  SIM_FAULT_SERVER_RESTART,
  SIM_N_FAULTS
} SimFault;

SimCore *sim_core_new (SimCoreKind kind, const TcAccount *account, GRand *rand);
void sim_core_free (SimCore *self);

guint16 sim_core_get_port (SimCore *self);
void sim_core_set_loss (SimCore *self, double share);
void sim_core_cause (SimCore *self, SimFault fault);

gboolean sim_core_can_reach_desk (SimCore *self);
