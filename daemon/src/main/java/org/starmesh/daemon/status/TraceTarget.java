package org.starmesh.daemon.status;

import java.util.Optional;
import org.starmesh.core.Address;
import org.starmesh.core.RouterId;

/**
 * Where a trace is to go.
 *
 * @param router the one that the address belongs to, if that is known
 */
public record TraceTarget(Address address, Optional<RouterId> router) {}
