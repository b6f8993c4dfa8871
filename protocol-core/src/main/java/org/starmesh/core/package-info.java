/** What a host needs to drive a {@link org.starmesh.core.Router}: its events, its actions and their values. */
@NullMarked
package org.starmesh.core;

import org.jspecify.annotations.NullMarked;
