/** What a router announces, at which cost, and which learned prefixes it cannot route. */
@NullMarked
package org.starmesh.core.prefix;

import org.jspecify.annotations.NullMarked;
