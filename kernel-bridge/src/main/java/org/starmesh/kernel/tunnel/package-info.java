/**
 * Where tunnels send their outer packets, as far as their link attributes do not say.
 *
 * <p>{@code WireGuardReader} asks the kernel's WireGuard through generic netlink, and one in user space through its
 * socket. Both answer with the private keys, which are never decoded, and are wiped from the buffers. {@code
 * VxlanRemotes} reads the forwarding database. The kernel reports no change of a WireGuard peer, so callers must decide
 * when to read again.
 */
@NullMarked
package org.starmesh.kernel.tunnel;

import org.jspecify.annotations.NullMarked;
