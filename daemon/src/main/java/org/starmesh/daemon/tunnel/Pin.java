package org.starmesh.daemon.tunnel;

import org.starmesh.core.Address;

/**
 * An endpoint that has a host route of ours.
 *
 * @param isRoutedElsewhere a table other than the main one and ours has a route to it
 */
record Pin(Address endpoint, String tunnel, WayOut way, boolean isRoutedElsewhere) {}
