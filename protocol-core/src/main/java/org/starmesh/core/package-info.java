/**
 * What a host needs to drive a {@link org.starmesh.core.Router}. This package is released API.
 *
 * <p>A <b>host</b> is the program around a router: the daemon, or the simulator. It owns the sockets, the kernel and
 * the clock. It tells the router what has happened, as {@link org.starmesh.core.Event}s, and carries out the
 * {@link org.starmesh.core.Action}s that each poll returns. {@code org.starmesh.core.modes.Mode} starts a router from
 * its {@link org.starmesh.core.Settings}.
 *
 * <p>A <b>node</b> is a machine, and a <b>router</b> is the protocol instance on it. A <b>peer</b> is an address on one
 * of our interfaces, a <b>link</b> joins us to one peer, and a <b>neighbor</b> is a router at the far end of one or
 * more links. A <b>session</b> is one run of a router, from its start to its end.
 *
 * <p>Enums and sealed types here may gain members in later releases. An action that an older host would not know is
 * emitted only if the settings ask for it.
 */
@NullMarked
package org.starmesh.core;

import org.jspecify.annotations.NullMarked;
