/* SPDX-License-Identifier: GPL-3.0-or-later */

#pragma once

#include <glib.h>

/* Private to src/mcptt. Looks for an emergency in bytes that no parser accepts. */

/* Whether @body, which may be NULL, has an indicator that is not plainly false. */
gboolean mcptt_body_claims_emergency (GBytes *body);
