/**
 * Keeps the outer packets of tunnels out of tunnels.
 *
 * <p>{@code TunnelWatch} knows each tunnel's <i>endpoints</i>, the addresses to which it sends. {@code EndpointGuard}
 * follows the router's routes. While one of them would lead an endpoint into a tunnel, the guard <i>pins</i> the endpoint
 * with a host route along the way that {@code WayOut} chooses.
 */
@NullMarked
package org.starmesh.daemon.tunnel;

import org.jspecify.annotations.NullMarked;
