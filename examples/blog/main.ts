import { tour } from './tour';

void tour(console.log);
