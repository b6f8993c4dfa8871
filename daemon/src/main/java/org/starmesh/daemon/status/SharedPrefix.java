package org.starmesh.daemon.status;

import org.starmesh.core.Prefix;
import org.starmesh.core.RouterId;

/** A prefix of this node that another router announces too, although it is not anycast. */
public record SharedPrefix(Prefix prefix, RouterId router) {}
