/** Radios and their stations, through nl80211. */
@NullMarked
package org.starmesh.kernel.wifi;

import org.jspecify.annotations.NullMarked;
