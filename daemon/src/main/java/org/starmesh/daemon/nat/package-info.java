/** Keeps the system's address translation working when a gateway's own uplink takes over. */
@NullMarked
package org.starmesh.daemon.nat;

import org.jspecify.annotations.NullMarked;
