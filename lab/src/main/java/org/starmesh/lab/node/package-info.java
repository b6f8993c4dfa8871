/**
 * One node of a mesh: its addresses and files, the command that starts its daemon, and the ways to talk to that daemon.
 *
 * <p>Node n has the interface {@code meshM} on medium M, with an address in 10.(M+1).0.0/16. Each daemon has its
 * control socket, state and configuration in the lab's folder, so the machine's own starmesh is never touched.
 */
@NullMarked
package org.starmesh.lab.node;

import org.jspecify.annotations.NullMarked;
