/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

/* Private to src/sip. The one way in which a message becomes text, for the journal and the trace.
 */

#include "sip/sofia.h"

/* @msg as it is on the wire, with "[removed]" for each credential, token and key. An encoded body
 * that holds one is given decoded. */
GBytes *tc_sip_dump (msg_t *msg);
