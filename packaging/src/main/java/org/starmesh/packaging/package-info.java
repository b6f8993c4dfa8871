/** Programs that the packaging scripts run. They are not shipped. */
@NullMarked
package org.starmesh.packaging;

import org.jspecify.annotations.NullMarked;
