import { httpTour } from './api/http-tour';
import { tour } from './tour';

void tour(console.log).then(() => httpTour(console.log));
