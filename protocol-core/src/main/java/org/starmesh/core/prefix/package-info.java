/** What a router announces, at which cost, and who else announces the same. */
@NullMarked
package org.starmesh.core.prefix;

import org.jspecify.annotations.NullMarked;
