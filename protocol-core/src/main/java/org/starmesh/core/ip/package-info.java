/** Reads the headers of IPv4 and IPv6 packets, for the modes and for the daemon. It is not part of the released API. */
@NullMarked
package org.starmesh.core.ip;

import org.jspecify.annotations.NullMarked;
