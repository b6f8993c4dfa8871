/** Netlink's framing, which rtnetlink and nl80211 share. */
@NullMarked
package org.starmesh.kernel.netlink;

import org.jspecify.annotations.NullMarked;
